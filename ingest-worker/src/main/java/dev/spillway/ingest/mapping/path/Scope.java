package dev.spillway.ingest.mapping.path;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Where paths start: at the record, or at the row of one of its sets.
 *
 * @param up as in {@link OutsidePath}; 0 if the scope is inside the record
 * @param steps lead down from there
 */
public record Scope(int up, List<Step> steps) {
  public static final Scope RECORD = new Scope(0, List.of());

  /** Reads a path that starts here. */
  public ValuePath parse(String text, Map<String, String> namespaces) throws BadPath {
    boolean absolute = text.startsWith("/") && !text.startsWith("//");
    List<Step> read = PathParser.parse(text, namespaces);
    Scope end = after(new ValuePath(text, absolute, false, read));
    boolean outside = end.up > 0 && (absolute || read.contains(Step.PARENT));
    if (outside && !absolute && end.steps.isEmpty()) {
      throw new BadPath(
          text,
          "leads to an element around the record\nGo on to a child or an XML attribute of it, as in ../@id.");
    }
    return new ValuePath(text, absolute, outside, read);
  }

  /** Where a path leads from here. */
  public Scope after(ValuePath path) throws BadPath {
    int levels = path.absolute() ? OutsidePath.ROOT : up;
    List<Step> down = new ArrayList<>(path.absolute() ? List.of() : steps);
    boolean leading = !path.absolute();
    boolean anyDepth = false;
    for (Step step : path.steps()) {
      leading &= step.equals(Step.PARENT);
      if (!step.equals(Step.PARENT)) {
        down.add(step);
      } else if (!leading && (levels > 0 || down.isEmpty())) {
        throw new BadPath(
            path.text(),
            "has \"..\" after a step, and leads out of the record\nPut every \"..\" at its start, as in ../../a/b.");
      } else if (!down.isEmpty()) {
        anyDepth |= down.remove(down.size() - 1).anyDepth();
      } else if (levels != OutsidePath.ROOT) {
        levels++;
      }
    }
    if (anyDepth && levels > 0) {
      throw new BadPath(
          path.text(),
          "climbs out of the record from a row that \"//\" has found, at a depth that is not known\nStart it at the root.");
    }
    return new Scope(levels, List.copyOf(down));
  }
}
