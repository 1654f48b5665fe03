package dev.spillway.cli.output;

/** How a command ends. */
public final class ExitStatus {
  public static final int OK = 0;
  public static final int FAILED = 1;
  public static final int USAGE = 2;
  public static final int REJECTS = 3;

  private ExitStatus() {}

  public static int of(boolean failed, boolean rejects) {
    return failed ? FAILED : rejects ? REJECTS : OK;
  }
}
