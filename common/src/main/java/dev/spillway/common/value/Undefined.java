package dev.spillway.common.value;

/** The absence of a value. It is not an error: see {@link ErrorValue}. */
public enum Undefined {
  VALUE;

  @Override
  public String toString() {
    return "?";
  }
}
