package dev.spillway.ingest.census;

import static java.util.Objects.requireNonNull;

import dev.spillway.xml.event.ElementName;
import dev.spillway.xml.event.Name;
import dev.spillway.xml.split.Survey;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What has been seen at one path.
 *
 * <p>Elements that carry a name of their own, such as {@code <field name="a">}, are counted apart
 * for each name, in {@link #named}. Only {@link #runs} counts them here too.
 */
public final class Seen {
  /**
   * The local name of all children that a dialect has named, whose own names only give their types.
   */
  public static final String ANY = "*";

  /** The local name of all children after the first so many names. */
  public static final String OTHERS = "#others";

  private static final int MOST_NAMES = 1000;

  /** The child or XML attribute that has an element's name. */
  public record Namer(ElementName name, boolean attribute, boolean prefixed) {}

  private final ElementName name;
  private final Map<String, List<Seen>> children = new LinkedHashMap<>();
  private final Map<String, List<Seen>> attributes = new LinkedHashMap<>();
  private final Map<String, Seen> named = new LinkedHashMap<>();
  private final Evidence evidence = new Evidence();
  private Runs runs = new Runs();
  private @Nullable Namer namer;
  private long weight = -1;

  /** The ordinal of the first. */
  long first = Long.MAX_VALUE;

  long leaves;
  long mixed;
  long withOnlyChildren;
  long textBytes;
  boolean plain;
  boolean prefixed;
  boolean repeats;
  boolean tooLarge;
  boolean tooManyNames;

  Seen(ElementName name) {
    this.name = name;
  }

  /**
   * Adds up what several paths have shown. The result has the first one's name, and no {@link
   * #named}.
   */
  public static Seen sum(List<Seen> all) {
    if (all.size() == 1 && all.get(0).named.isEmpty()) {
      return all.get(0);
    }
    Seen sum = new Seen(all.get(0).name);
    Budget budget = new Budget();
    for (Seen each : all) {
      sum.runs.add(each.runs, false);
      sum.addContent(each, false, budget);
      each.named.values().forEach(one -> sum.addContent(one, false, budget));
    }
    return sum;
  }

  public ElementName name() {
    return name;
  }

  public Runs runs() {
    return runs;
  }

  public Evidence evidence() {
    return evidence;
  }

  /** In the order in which they first came. */
  public List<Seen> children() {
    return children.values().stream()
        .flatMap(List::stream)
        .sorted(Comparator.comparingLong(child -> child.first))
        .toList();
  }

  public List<Seen> attributes() {
    return attributes.values().stream().flatMap(List::stream).toList();
  }

  /** The local names of its children, and with "@" those of its attributes. */
  public Set<String> fields() {
    return Stream.concat(children.keySet().stream(), attributes.keySet().stream().map("@"::concat))
        .collect(Collectors.toSet());
  }

  public Map<String, Seen> named() {
    return named;
  }

  public @Nullable Namer namer() {
    return namer;
  }

  public boolean hasTooManyNames() {
    return tooManyNames;
  }

  /** How many have no child. */
  public long leaves() {
    return leaves;
  }

  /** How many have both children and text of their own. */
  public long mixed() {
    return mixed;
  }

  public long withOnlyChildren() {
    return withOnlyChildren;
  }

  public boolean hasChildren() {
    return mixed + withOnlyChildren > 0;
  }

  /** Whether a path without a prefix would find any. */
  public boolean isPlain() {
    return plain;
  }

  /** Whether it would miss any. */
  public boolean isPrefixed() {
    return prefixed;
  }

  public boolean repeats() {
    return repeats || runs.most() > 1;
  }

  /** Whether one is too large to be held as a record. */
  public boolean isTooLarge() {
    return tooLarge;
  }

  /**
   * About how many elements and attributes they all have, with long texts counting for several. It
   * is asked only once all has been seen.
   */
  public long weight() {
    if (weight < 0) {
      weight =
          leaves
              + mixed
              + withOnlyChildren
              + textBytes / 200
              + attributes().stream().mapToLong(each -> each.runs.count()).sum();
      for (Seen inner : Stream.concat(children().stream(), named.values().stream()).toList()) {
        weight += inner.weight();
      }
    }
    return weight;
  }

  /** The same without what is at a path of local names below it. */
  public Seen without(List<String> path) {
    Seen rest = new Seen(name);
    rest.runs = runs;
    rest.addContent(sum(List.of(this)), false, new Budget());
    rest.children.computeIfPresent(
        path.get(0),
        (localName, all) ->
            path.size() == 1
                ? null
                : all.stream().map(child -> child.without(path.subList(1, path.size()))).toList());
    return rest;
  }

  /** A survey also counts the elements that are too damaged to be read. */
  void learnWhatRepeats(Survey.Elements survey) {
    for (Survey.Elements child : survey.children()) {
      for (Seen seen : children.getOrDefault(child.name(), List.of())) {
        seen.repeats |= child.repeats();
        seen.learnWhatRepeats(child);
      }
    }
  }

  /** Null if it is new, and there is no room. */
  @Nullable Seen child(Name wanted, Budget budget) {
    boolean isOther = children.size() >= MOST_NAMES && !children.containsKey(wanted.localName());
    return find(children, isOther ? ElementName.written(OTHERS) : wanted, budget);
  }

  @Nullable Seen attribute(Name wanted, Budget budget) {
    return attributes.size() < MOST_NAMES || attributes.containsKey(wanted.localName())
        ? find(attributes, wanted, budget)
        : null;
  }

  /**
   * Where those are counted that have a name. That is here if there is no room, or if others are
   * named in another way.
   */
  Seen withName(Namer by, String text, Budget budget) {
    namer = namer == null ? by : namer;
    Seen known =
        by.name().localName().equals(namer.name().localName())
                && by.attribute() == namer.attribute()
            ? named.get(text)
            : this;
    if (known == null && named.size() < MOST_NAMES && budget.takeForName()) {
      known = new Seen(name);
      named.put(text, known);
    }
    tooManyNames |= known == null;
    return known == null ? this : known;
  }

  /** With {@code goesOn}, the other is from the next part of the same source. */
  void add(Seen later, boolean goesOn, Budget budget) {
    runs.add(later.runs, goesOn);
    addContent(later, goesOn, budget);
    tooManyNames |= later.tooManyNames;
    later.named.forEach(
        (text, one) -> {
          Seen own = withName(requireNonNull(later.namer), text, budget);
          if (own.equals(this)) {
            addContent(one, goesOn, budget);
          } else {
            own.add(one, goesOn, budget);
          }
        });
  }

  private void addContent(Seen later, boolean goesOn, Budget budget) {
    first = Math.min(first, later.first);
    leaves += later.leaves;
    mixed += later.mixed;
    withOnlyChildren += later.withOnlyChildren;
    textBytes += later.textBytes;
    plain |= later.plain;
    prefixed |= later.prefixed;
    repeats |= later.repeats;
    tooLarge |= later.tooLarge;
    evidence.add(later.evidence);
    for (Seen each : later.attributes()) {
      Optional.ofNullable(attribute(each.name, budget))
          .ifPresent(own -> own.add(each, goesOn, budget));
    }
    for (Seen each : later.children()) {
      Optional.ofNullable(child(each.name, budget)).ifPresent(own -> own.add(each, goesOn, budget));
    }
  }

  private static @Nullable Seen find(Map<String, List<Seen>> all, Name wanted, Budget budget) {
    List<Seen> namesakes = all.getOrDefault(wanted.localName(), List.of());
    for (int i = 0; i < namesakes.size(); i++) {
      if (namesakes.get(i).name.uri().equals(wanted.uri())) {
        return namesakes.get(i);
      }
    }
    if (!budget.take()) {
      return null;
    }
    Seen added = new Seen(ElementName.copyOf(wanted));
    all.computeIfAbsent(wanted.localName(), localName -> new ArrayList<>(1)).add(added);
    return added;
  }
}
