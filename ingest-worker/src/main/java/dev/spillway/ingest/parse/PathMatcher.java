package dev.spillway.ingest.parse;

import dev.spillway.ingest.mapping.path.Condition;
import dev.spillway.ingest.mapping.path.NameTest;
import dev.spillway.ingest.mapping.path.Step;
import dev.spillway.ingest.mapping.path.ValuePath;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Paths merged into a state machine over element names, so that one walk of a record serves all.
 */
public final class PathMatcher {
  private static final class State {
    final Map<Step, State> next = new HashMap<>();
    final Map<String, List<Edge>> childrenByName = new HashMap<>();
    final List<Edge> anyChild = new ArrayList<>();
    final List<Edge> descendants = new ArrayList<>();
    final List<Edge> attributes = new ArrayList<>();
    final List<Matches> ends = new ArrayList<>();
    @Nullable State parent;
  }

  /** A step; it is {@code bare} if it asks for nothing but a local name. */
  private record Edge(Step step, boolean bare, State to) {}

  /** A path that leads out of the record, and so has rules of its own. */
  private record Outside(State start, Matches matches) {}

  private final Tape tape;
  private final State start = new State();
  private final List<Outside> outside = new ArrayList<>();
  private final List<Matches> all = new ArrayList<>();

  private boolean isOutside;

  /** Whether a step without a prefix takes an element in any namespace. */
  private boolean loose;

  public PathMatcher(Tape tape) {
    this.tape = tape;
  }

  /** Adds a path, and returns where {@link #match} will put what it finds. */
  public Matches add(ValuePath path) {
    State first = path.outside() ? new State() : start;
    State state = first;
    for (Step step : path.steps()) {
      State from = state;
      state = from.next.computeIfAbsent(step, unused -> connect(from, step));
    }
    Matches matches = new Matches(path);
    state.ends.add(matches);
    all.add(matches);
    if (path.outside()) {
      outside.add(new Outside(first, matches));
    }
    return matches;
  }

  /** Follows every path from an element. */
  public void match(int element) {
    for (int i = 0; i < all.size(); i++) {
      all.get(i).clear();
    }
    enter(start, element);
    for (int i = 0; i < outside.size(); i++) {
      matchOutside(outside.get(i), element);
    }
  }

  /**
   * What stands before the record outranks what comes after it. In each, "title" takes
   * "media:title" only if there is no plain one.
   */
  private void matchOutside(Outside path, int element) {
    int from = path.matches().path().absolute() ? tape.element(0).after() : element;
    if (from == tape.size()) {
      return;
    }
    isOutside = true;
    if (!findsBefore(path, from, false)) {
      boolean plainOneFollows = path.matches().count() > 0;
      if (!findsBefore(path, from, true) && plainOneFollows) {
        findsBefore(path, from, false);
      }
    }
    isOutside = false;
    loose = false;
  }

  private boolean findsBefore(Outside path, int from, boolean anyNamespace) {
    loose = anyNamespace;
    path.matches().clear();
    enter(path.start(), from);
    return path.matches().keepOnlyBefore(tape.firstAfterRecord(), tape);
  }

  private static State connect(State from, Step step) {
    Edge edge =
        new Edge(
            step,
            step.conditions().isEmpty()
                && step.name().prefix().isEmpty()
                && !step.name().isWildcard()
                && !step.anyDepth(),
            new State());
    if (step.equals(Step.PARENT)) {
      from.parent = edge.to();
    } else if (step.attribute()) {
      from.attributes.add(edge);
    } else if (step.anyDepth()) {
      from.descendants.add(edge);
    } else if (step.name().isWildcard()) {
      from.anyChild.add(edge);
    } else {
      from.childrenByName
          .computeIfAbsent(step.name().localName(), unused -> new ArrayList<>())
          .add(edge);
    }
    return edge.to();
  }

  private void enter(State state, int number) {
    arrive(state, number);
    if (state.parent != null && tape.above(number) >= 0) {
      enter(state.parent, tape.above(number));
    }
    int after = tape.element(number).after();
    for (int i = 0; i < state.attributes.size(); i++) {
      matchAttributes(state.attributes.get(i), number);
    }
    if (!state.childrenByName.isEmpty() || !state.anyChild.isEmpty()) {
      for (int child = number + 1; child < after; child = tape.element(child).after()) {
        List<Edge> named = state.childrenByName.get(tape.element(child).localName());
        if (named != null) {
          follow(named, child);
        }
        if (!state.anyChild.isEmpty()) {
          follow(state.anyChild, child);
        }
      }
    }
    if (!state.descendants.isEmpty()) {
      for (int descendant = number + 1; descendant < after; descendant++) {
        follow(state.descendants, descendant);
      }
    }
  }

  private void follow(List<Edge> edges, int number) {
    for (int i = 0; i < edges.size(); i++) {
      Edge edge = edges.get(i);
      // A bare edge has been found by its name.
      if ((edge.bare()
              ? loose || tape.element(number).isPlain()
              : fits(edge.step(), edge.step().conditions().size(), number))
          && !(isOutside && isAnotherGroup(edge.step(), number))) {
        enter(edge.to(), number);
      }
    }
  }

  /** A step that fits the record's own ancestor takes none of its namesakes. */
  private boolean isAnotherGroup(Step step, int number) {
    int own = tape.towardsRecord(tape.element(number).parent());
    return own >= 0
        && own != number
        && tape.element(own).localName().equals(tape.element(number).localName())
        && fits(step, step.conditions().size(), own);
  }

  private static void arrive(State state, int number) {
    for (int i = 0; i < state.ends.size(); i++) {
      state.ends.get(i).add(number);
    }
  }

  private void matchAttributes(Edge edge, int number) {
    Tape.Element element = tape.element(number);
    int end = tape.element(edge.step().anyDepth() ? element.after() - 1 : number).afterAttributes();
    for (int attribute = element.firstAttribute(); attribute < end; attribute++) {
      if (fits(edge.step().name(), tape.attribute(attribute))) {
        arrive(edge.to(), attribute);
      }
    }
  }

  /** Whether an element has the step's name and meets so many of its conditions. */
  private boolean fits(Step step, int conditions, int number) {
    Tape.Element element = tape.element(number);
    if (!fits(step.name(), element)) {
      return false;
    }
    for (int i = 0; i < conditions; i++) {
      Condition condition = step.conditions().get(i);
      boolean met =
          condition instanceof Condition.Position position
              ? isAt(position.number(), step, i, number)
              : condition instanceof Condition.HasChild child
                  ? has(child, number)
                  : condition instanceof Condition.IsNot others
                      ? others.holds(element, loose || element.isPlain())
                      : has((Condition.HasAttribute) condition, element);
      if (!met) {
        return false;
      }
    }
    return true;
  }

  private boolean isAt(int position, Step step, int conditions, int number) {
    int before = 0;
    for (int sibling = tape.element(number).parent() + 1;
        sibling < number && before < position;
        sibling = tape.element(sibling).after()) {
      before += fits(step, conditions, sibling) ? 1 : 0;
    }
    return before == position - 1;
  }

  private boolean has(Condition.HasAttribute wanted, Tape.Element element) {
    for (int number = element.firstAttribute(); number < element.afterAttributes(); number++) {
      Tape.XmlAttribute attribute = tape.attribute(number);
      if (wanted.holds(
          attribute.uri(), attribute.prefix(), attribute.localName(), attribute.value())) {
        return true;
      }
    }
    return false;
  }

  private boolean has(Condition.HasChild wanted, int number) {
    for (int child = number + 1;
        child < tape.element(number).after();
        child = tape.element(child).after()) {
      Tape.Element element = tape.element(child);
      if (fits(wanted.name(), element)
          && (wanted.value() == null
              || tape.text().reads(wanted.value(), element.textStart(), element.textEnd())
                  != wanted.differs())) {
        return true;
      }
    }
    return false;
  }

  private boolean fits(NameTest name, Tape.Element element) {
    return name.matches(
        element.uri(), element.prefix(), element.localName(), loose || element.isPlain());
  }

  private static boolean fits(NameTest name, Tape.XmlAttribute attribute) {
    return name.matches(
        attribute.uri(), attribute.prefix(), attribute.localName(), attribute.prefix().isEmpty());
  }
}
