package dev.spillway.common.row;

/**
 * Where a row with a {@link Nesting} stands in its source. It travels in the place of the parent's
 * key.
 *
 * @param above the groups around it from the outermost on, each as a space, its index among the
 *     nesting's groups, a colon and its position
 * @param position counts from 1 among the rows of its kind in the innermost of those
 */
public record Placement(String above, long position) {
  /** That of the whole source. */
  public static final Placement DOCUMENT = new Placement("", 1);

  public static Placement parse(String text) {
    int space = text.indexOf(' ');
    return space < 0
        ? new Placement("", Long.parseLong(text))
        : new Placement(text.substring(space), Long.parseLong(text, 0, space, 10));
  }

  /** The placement of the innermost group in an {@link #above}. */
  public static Placement ofInnermost(String above) {
    return new Placement(
        above.substring(0, above.lastIndexOf(' ')),
        Long.parseLong(above.substring(above.lastIndexOf(':') + 1)));
  }

  /** The index of that group. */
  public static int innermost(String above) {
    return Integer.parseInt(above, above.lastIndexOf(' ') + 1, above.lastIndexOf(':'), 10);
  }

  /** What is above the rows in a group that stands here. */
  public String inside(int group) {
    return above + " " + group + ":" + position;
  }

  public String text() {
    return position + above;
  }
}
