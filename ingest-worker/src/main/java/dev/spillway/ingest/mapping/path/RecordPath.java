package dev.spillway.ingest.mapping.path;

import dev.spillway.xml.event.Name;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/** Which elements are records. Steps without a prefix match in any namespace. */
public record RecordPath(String text, List<Step> steps) {

  /** The whole source, which only a group can be. */
  public static final RecordPath DOCUMENT = new RecordPath("/", List.of());

  public static RecordPath parse(String text, Map<String, String> namespaces) throws BadPath {
    List<Step> steps = new ArrayList<>(PathParser.parse(text, namespaces));
    if (steps.isEmpty()
        || steps.stream().anyMatch(step -> step.attribute() || step.equals(Step.PARENT))) {
      throw new BadPath(
          text,
          "cannot name records\nA record path leads down to elements, as in /catalog/product.");
    } else if (!steps.stream()
        .flatMap(step -> step.conditions().stream())
        .allMatch(
            condition ->
                condition instanceof Condition.HasAttribute
                    || condition instanceof Condition.IsNot)) {
      throw new BadPath(
          text,
          "cannot name records\nIn brackets it may only test XML attributes, as in [@a='v']. Test anything else with \"where\".");
    }
    if (!text.startsWith("/")) {
      // A bare name is at any depth below the root.
      steps.set(0, new Step(true, false, steps.get(0).name(), steps.get(0).conditions()));
      steps.add(0, Step.child(new NameTest("", null, NameTest.ANY)));
    }
    return new RecordPath(text, List.copyOf(steps));
  }

  /**
   * Whether a text is a path of just local names. A damaged tag can give a name that no path can
   * hold.
   */
  public static boolean isOfPlainNames(String path) {
    try {
      return parse(path, Map.of()).steps().stream().allMatch(step -> step.name().prefix().isEmpty())
          && path.chars().noneMatch(Character::isISOControl);
    } catch (BadPath e) {
      return false;
    }
  }

  /** The step to the records themselves. */
  public Step last() {
    return steps.get(steps.size() - 1);
  }

  /**
   * Whether the name as it is written does not tell if an element with this local name is a record.
   */
  public boolean needsTag(String localName) {
    if (steps.isEmpty()) {
      return false;
    }
    Step last = last();
    return (last.name().uri() != null || !last.conditions().isEmpty())
        && (last.name().isWildcard() || last.name().localName().equals(localName));
  }

  /** The local names of the attributes that it asks of the records' ancestors. */
  public List<String> askedOfAncestors() {
    return steps.stream()
        .limit(Math.max(0, steps.size() - 1))
        .flatMap(step -> step.conditions().stream())
        .filter(Condition.HasAttribute.class::isInstance)
        .map(condition -> ((Condition.HasAttribute) condition).name().localName())
        .toList();
  }

  /** Whether it goes by names alone. */
  public boolean isUnconditional() {
    return steps.stream().allMatch(step -> step.conditions().isEmpty());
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
    if (!step.takes(names.apply(depth))) {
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
