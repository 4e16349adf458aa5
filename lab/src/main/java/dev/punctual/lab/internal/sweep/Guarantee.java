package dev.punctual.lab.internal.sweep;

/** What the default profile promises on any network. */
public enum Guarantee {
  NO_COLLAPSE("1. No collapse", 0),
  YIELDS("2. It yields", 0),
  LITTLE_HARM("3. Little harm", 2),
  NEVER_MUCH_WORSE("4. Never much worse than classic", 2),
  GOOD_NEIGHBOUR("5. A good neighbour", 2),
  AUDIO_FIRST("6. Audio first, and cheap", 2);

  private final String title;
  private final int percentExcused;

  Guarantee(String title, int percentExcused) {
    this.title = title;
    this.percentExcused = percentExcused;
  }

  public String title() {
    return title;
  }

  /** How many of the draws that it applies to may break it. */
  public int breaksAllowed(int draws) {
    return (int) ((long) draws * percentExcused / 100);
  }
}
