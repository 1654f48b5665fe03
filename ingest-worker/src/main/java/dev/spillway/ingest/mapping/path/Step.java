package dev.spillway.ingest.mapping.path;

import dev.spillway.xml.event.Name;
import dev.spillway.xml.event.StartTag;
import java.util.List;

/**
 * One step of a path.
 *
 * @param anyDepth whether {@code //} comes before it
 * @param attribute whether it is {@code @name}, which only a last step can be
 */
public record Step(boolean anyDepth, boolean attribute, NameTest name, List<Condition> conditions) {
  /** {@code ..} */
  public static final Step PARENT = child(new NameTest("", null, ".."));

  public static Step child(NameTest name) {
    return new Step(false, false, name, List.of());
  }

  /**
   * Whether an element has the name, in any namespace unless the step has a prefix, and the
   * attributes that the step asks for. A mere name, with no tag, is taken to have those.
   */
  public boolean takes(Name element) {
    if (!name.matches(element.uri(), element.prefix(), element.localName(), true)) {
      return false;
    }
    for (int i = 0; i < conditions.size(); i++) {
      if (conditions.get(i) instanceof Condition.HasAttribute wanted
          && element instanceof StartTag tag
          && !wanted.holds(tag)) {
        return false;
      } else if (conditions.get(i) instanceof Condition.IsNot others
          && !others.holds(element, true)) {
        return false;
      }
    }
    return true;
  }

  /** Whether the element may match, or may be counted to find the one at a position. */
  public boolean concerns(Name element) {
    return conditions.stream().anyMatch(Condition.Position.class::isInstance)
        ? child(name).takes(element)
        : takes(element);
  }

  /** The children whose text the step asks about. */
  public List<NameTest> childrenAsked() {
    return conditions.stream()
        .filter(Condition.HasChild.class::isInstance)
        .map(condition -> ((Condition.HasChild) condition).name())
        .toList();
  }
}
