package dev.punctual.lab.internal.blocks;

/** What the commands that read block files say of them. */
public final class BlockFiles {
  /** The help text of the {@code BLOCK_FILE} parameter. */
  public static final String HELP =
      "Rows of seconds and bytes. All files play at once. Blocks have priority 0 and a 0.2 s"
          + " deadline unless the file's name says otherwise: 'audio' is priority 1, 'video' 2,"
          + " 'priority-N' overrides both, and 'ddl-X-' is a deadline of X seconds.";

  private BlockFiles() {}
}
