package dev.spillway.xml.fault;

/** A position in the original source. Both numbers count from 1, and a column counts characters. */
public record Place(long line, long column) {
  public static final Place START = new Place(1, 1);

  @Override
  public String toString() {
    return "line " + line + ", column " + column;
  }
}
