package dev.punctual.lab.internal.sweep;

/** Who takes the place of our flows in one run of a draw. */
public enum Lineup {
  DEFAULT,
  CLASSIC,

  /** A long TCP flow for each of ours, to show what the draw's own TCP flows could have. */
  TCP,

  /** Our flows' audio and nothing else of theirs, to show whether it could be on time. */
  DEFAULT_AUDIO,
  CLASSIC_AUDIO,

  /** The default profile through a spell of heavy random loss. */
  HEAVY_LOSS;

  /** Whether the default profile runs. The others' results outlast a change to it. */
  public boolean usesDefaultProfile() {
    return this == DEFAULT || this == DEFAULT_AUDIO || this == HEAVY_LOSS;
  }
}
