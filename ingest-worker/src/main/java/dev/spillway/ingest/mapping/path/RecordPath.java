package dev.spillway.ingest.mapping.path;

import dev.spillway.xml.event.Name;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/** Which elements are records. Steps without a prefix match in any namespace. */
public record RecordPath(String text, List<Step> steps) {

  public static RecordPath parse(String text, Map<String, String> namespaces) throws BadPath {
    List<Step> steps = new ArrayList<>(PathParser.parse(text, namespaces));
    if (steps.isEmpty()
        || steps.stream().anyMatch(step -> step.attribute() || !step.conditions().isEmpty())) {
      throw new BadPath(
          text,
          "cannot name records\nA record path has element names only, as in /catalog/product.");
    }
    if (!text.startsWith("/")) {
      // A bare name is at any depth below the root.
      steps.set(0, new Step(true, false, steps.get(0).name(), List.of()));
      steps.add(0, new Step(false, false, new NameTest("", null, NameTest.ANY), List.of()));
    }
    return new RecordPath(text, List.copyOf(steps));
  }

  /** The name of the records themselves. */
  public NameTest name() {
    return steps.get(steps.size() - 1).name();
  }

  /** Whether the last step's prefix stands for a URI. */
  public boolean needsNamespace() {
    return name().uri() != null;
  }

  /**
   * Whether the path leads to an element, given the names from the root down to it at {@code
   * depth}.
   */
  public boolean matches(IntFunction<Name> names, int depth) {
    return matches(steps.size() - 1, names, depth);
  }

  private boolean matches(int index, IntFunction<Name> names, int depth) {
    if (index < 0 || depth < 0) {
      return index < 0 && depth < 0;
    }
    Step step = steps.get(index);
    Name name = names.apply(depth);
    if (!step.name().matches(name.uri(), name.prefix(), name.localName(), true)) {
      return false;
    }
    for (int above = depth - 1; above >= (step.anyDepth() ? -1 : depth - 1); above--) {
      if (matches(index - 1, names, above)) {
        return true;
      }
    }
    return false;
  }
}
