package dev.punctual.lab.internal.sweep;

/** One figure that a guarantee bounds. */
public enum Check {
  LOAD(Guarantee.NO_COLLAPSE, "offered over capacity", true),
  SLOWING(Guarantee.YIELDS, "fall in 2 s of heavy loss", false),
  RECOVERY(Guarantee.YIELDS, "rate regained after it", false),
  OVERFLOW(Guarantee.LITTLE_HARM, "own overflow", true),
  BYTES(Guarantee.NEVER_MUCH_WORSE, "on-time bytes over classic's", false),
  FRAMES(Guarantee.NEVER_MUCH_WORSE, "frames on time less classic's", false),
  TCP_SHARE(Guarantee.GOOD_NEIGHBOUR, "TCP's rate over its due", false),
  CLASSIC_SHARE(Guarantee.GOOD_NEIGHBOUR, "classic's rate over its due", false),
  FAIRNESS(Guarantee.GOOD_NEIGHBOUR, "Jain index", false),
  AUDIO(Guarantee.AUDIO_FIRST, "audio on time", false),
  PADDING(Guarantee.AUDIO_FIRST, "padding, kbit/s", true);

  private final Guarantee guarantee;
  private final String figure;
  private final boolean boundedAbove;

  Check(Guarantee guarantee, String figure, boolean boundedAbove) {
    this.guarantee = guarantee;
    this.figure = figure;
    this.boundedAbove = boundedAbove;
  }

  public Guarantee guarantee() {
    return guarantee;
  }

  public String figure() {
    return figure;
  }

  boolean boundedAbove() {
    return boundedAbove;
  }
}
