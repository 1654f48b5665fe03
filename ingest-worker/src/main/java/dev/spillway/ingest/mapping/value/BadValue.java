package dev.spillway.ingest.mapping.value;

/** A text that is not of its type. */
public final class BadValue extends Exception {
  private final String problem;
  private final String remedy;

  /**
   * Creates the exception, without a stack trace.
   *
   * @param problem follows the quoted value, as in "is not an integer"
   */
  public BadValue(String problem, String remedy) {
    super(problem, null, false, false);
    this.problem = problem;
    this.remedy = remedy;
  }

  public String problem() {
    return problem;
  }

  public String remedy() {
    return remedy;
  }
}
