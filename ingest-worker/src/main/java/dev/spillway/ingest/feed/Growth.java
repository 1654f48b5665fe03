package dev.spillway.ingest.feed;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.row.AttributeType;
import dev.spillway.ingest.census.Census;
import dev.spillway.ingest.census.Evidence;
import dev.spillway.ingest.census.Seen;
import dev.spillway.ingest.infer.Declarations;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Adds the paths and types of a census to a model. How a path is taken is decided when it first
 * comes, and then stays.
 */
final class Growth {
  /** With every element above it a set, a table still has a key of at most 32 columns. */
  private static final int DEEPEST = 28;

  private final Model model;
  private final @Nullable Declarations schema;
  private final long whole;
  private boolean tooDeep;

  Growth(Model model, Census census, @Nullable Declarations schema) {
    this.model = model;
    this.schema = schema;
    this.whole = census.top().weight();
    model.document.seen = census.top();
    List<Seen> roots =
        census.top().children().stream()
            .filter(
                root ->
                    root.name()
                        .localName()
                        .equals(model.root().isEmpty() ? census.root() : model.root()))
            .toList();
    Part root =
        model.document.children.isEmpty()
            ? model.add(model.document, new Part.Test("", census.root(), false, false))
            : model.document.children.get(0);
    if (!roots.isEmpty()) {
      grow(root, Seen.sum(roots), declared(Map.of(), root), 0);
    }
  }

  /** Whether some elements are too deep to get columns. */
  boolean hasLeftDeepOnes() {
    return tooDeep;
  }

  private void grow(Part part, Seen given, Declarations.@Nullable Element declared, int depth) {
    if (part.is(Part.Trait.IGNORED)) {
      return;
    }
    boolean hasFields =
        !part.nested.isEmpty() || part.children.stream().anyMatch(child -> !child.test.attribute());
    if (!part.is(Part.Trait.PROSE) && !hasFields && Prose.is(given, depth)) {
      part.traits.add(Part.Trait.PROSE);
      part.mark(Part.Trait.STRUCTURED, given.mixed() == 0);
    }
    Seen seen = part.is(Part.Trait.PROSE) ? given : folded(part, given);
    part.seen = seen;
    part.mark(Part.Trait.REPEATS, given.repeats() || (declared != null && declared.repeats()));
    for (Seen attribute : seen.attributes()) {
      if (!isLabel(part, attribute, true) && !isLayout(part, "@" + attribute.name().localName())) {
        Part field =
            part.children.stream()
                .filter(child -> child.test.attribute() && child.test.takes(attribute))
                .findFirst()
                .orElseGet(() -> add(part, attribute, true));
        field.seen = attribute;
        type(
            field,
            attribute.evidence(),
            declared == null ? Optional.empty() : declared.attribute(attribute.name().localName()));
      }
    }
    if (depth == DEEPEST) {
      tooDeep |= seen.hasChildren();
    } else if (!part.is(Part.Trait.PROSE)) {
      growChildren(part, seen, declared == null ? Map.of() : declared.children(), depth);
    }
    // An element that is always empty says something by being there.
    boolean isFlag =
        seen.leaves() > 0
            && !seen.hasChildren()
            && part.used().isEmpty()
            && depth > 0
            && !part.isTable();
    if (part.is(Part.Trait.PROSE)) {
      part.type = AttributeType.TEXT;
      part.traits.remove(Part.Trait.UNTYPED);
      part.mark(Part.Trait.OVERSIZED, seen.evidence().hasOversized() || seen.isTooLarge());
    } else if (part.type != null || seen.evidence().values() > 0 || isFlag) {
      type(part, seen.evidence(), declared == null ? Optional.empty() : declared.type());
      part.mark(
          Part.Trait.SOMETIMES_PARENT,
          seen.hasChildren()
              || !part.nested.isEmpty()
              || part.used().stream().anyMatch(child -> !child.test.attribute()));
    }
  }

  /**
   * The outermost repeating elements may be records, and a large tree would not fit in one, so
   * those keep a table for each depth.
   */
  private Seen folded(Part part, Seen seen) {
    boolean mayNest =
        part.nested.isEmpty()
            && !part.isNode()
            && part.namer == null
            && !part.is(Part.Trait.FAMILY)
            && seen.weight() <= Levels.LARGE * Math.max(1, seen.runs().parents())
            && requireNonNull(part.parent).below(null).stream()
                .anyMatch(above -> above.is(Part.Trait.REPEATS) || above.level == Part.Level.RECORD)
            && part.all().noneMatch(Part::isNode);
    List<Seen> way = mayNest ? Recursion.in(seen) : List.of();
    if (!way.isEmpty()
        && part.children.stream()
            .noneMatch(child -> child.is(Part.Trait.FAMILY) || child.test.takes(way.get(0)))) {
      part.nested = way.stream().map(step -> test(step, false)).toList();
      part.traits.add(Part.Trait.REPEATS);
    }
    return part.nested.isEmpty() ? seen : Recursion.folded(seen, part.nested);
  }

  private void growChildren(
      Part parent, Seen seen, Map<String, Declarations.Element> declared, int depth) {
    Map<Part, List<Seen>> found = new LinkedHashMap<>();
    List<Seen> fresh = new ArrayList<>();
    for (Seen child : seen.children()) {
      if (!isLabel(parent, child, false) && !giveToKnown(parent, child, found)) {
        if (Census.isInlineSchema(child.name()) || isLayout(parent, child.name().localName())) {
          add(parent, child, false).traits.add(Part.Trait.IGNORED);
        } else {
          fresh.add(child);
        }
      }
    }
    Optional<Part> family =
        parent.children.stream().filter(child -> child.is(Part.Trait.FAMILY)).findFirst();
    Map<Seen, Seen> summed = new LinkedHashMap<>();
    fresh.stream()
        .filter(child -> !child.name().localName().equals(Seen.ANY))
        .forEach(child -> summed.put(Seen.sum(List.of(child)), child));
    Set<String> fields =
        family.stream()
            .flatMap(part -> part.children.stream())
            .map(child -> (child.test.attribute() ? "@" : "") + child.test.localName())
            .collect(Collectors.toSet());
    List<Seen> members =
        family.isPresent()
            ? summed.keySet().stream().filter(child -> Families.fits(child, fields)).toList()
            : Families.among(
                List.copyOf(summed.keySet()),
                parent.children.stream().map(child -> child.test.localName()).toList(),
                seen.runs().count());
    members.forEach(member -> fresh.remove(summed.get(member)));
    for (Seen child : fresh) {
      if (!giveToKnown(parent, child, found) && !child.name().localName().equals(Seen.OTHERS)) {
        addChild(parent, child, found);
      }
    }
    if (!members.isEmpty()) {
      Part all =
          family.orElseGet(() -> model.add(parent, new Part.Test("", Seen.OTHERS, false, false)));
      all.traits.addAll(Set.of(Part.Trait.FAMILY, Part.Trait.REPEATS));
      found.put(all, members);
    }
    found.forEach(
        (part, all) ->
            grow(
                part,
                Seen.sum(all),
                part.namer == null ? declared(declared, part) : null,
                depth + 1));
  }

  /** Notes a child for each part whose path would take it, and says whether there is any. */
  private boolean giveToKnown(Part parent, Seen child, Map<Part, List<Seen>> found) {
    List<Part> known =
        parent.children.stream()
            .filter(
                part ->
                    !part.test.attribute() && !part.is(Part.Trait.FAMILY) && part.test.takes(child))
            .toList();
    for (Part part : known) {
      if (child.isPrefixed()
          && !part.test.prefixed()
          && part.test.uri().equals(child.name().uri())) {
        part.test = test(child, false);
      }
      if (part.pairName == null) {
        found.computeIfAbsent(part, unused -> new ArrayList<>()).add(child);
      }
    }
    known.stream()
        .filter(part -> part.pairName != null)
        .findFirst()
        .ifPresent(pair -> addPairs(parent, child, pair.test, requireNonNull(pair.namer), found));
    return !known.isEmpty();
  }

  private void addChild(Part parent, Seen child, Map<Part, List<Seen>> found) {
    Seen.Namer by = child.namer();
    Part.Test namer =
        by == null
            ? null
            : new Part.Test(by.name().uri(), by.name().localName(), by.attribute(), by.prefixed());
    if (by != null && namer != null && Pairs.areFields(child, model.dialect, whole)) {
      if (by.prefixed()) {
        model.bind(by.name());
      }
      addPairs(parent, child, test(child, false), namer, found);
      return;
    }
    Part part = add(parent, child, false);
    if (child.name().localName().equals(Seen.ANY)) {
      part.namer = namer;
      part.traits.add(Part.Trait.REPEATS);
    }
    // What a dialect names is a dictionary, and all else in it is an item of an array.
    part.mark(Part.Trait.REPEATS, parent.test.localName().equals(Seen.ANY));
    found.put(part, new ArrayList<>(List.of(child)));
  }

  private void addPairs(
      Part parent, Seen base, Part.Test test, Part.Test namer, Map<Part, List<Seen>> found) {
    Seen.Namer by = base.namer();
    if (by == null
        || !by.name().localName().equals(namer.localName())
        || by.attribute() != namer.attribute()) {
      return;
    }
    Map<String, Part> known = new HashMap<>();
    parent.children.stream()
        .filter(part -> part.pairName != null && part.test.equals(test))
        .forEach(part -> known.put(part.pairName, part));
    base.named()
        .forEach(
            (name, seen) -> {
              Part pair = known.computeIfAbsent(name, unused -> model.add(parent, test));
              pair.namer = namer;
              pair.pairName = name;
              found.computeIfAbsent(pair, unused -> new ArrayList<>()).add(seen);
            });
  }

  private Part add(Part parent, Seen seen, boolean attribute) {
    return model.add(parent, test(seen, attribute));
  }

  private Part.Test test(Seen seen, boolean attribute) {
    Part.Test test = Part.Test.of(seen, attribute);
    if (test.prefixed()) {
      model.bind(seen.name());
    }
    return test;
  }

  private Declarations.@Nullable Element declared(
      Map<String, Declarations.Element> siblings, Part part) {
    Declarations.Element own = siblings.get(part.test.localName());
    return own != null || schema == null ? own : schema.global(part.test.localName()).orElse(null);
  }

  private boolean isLayout(Part parent, String name) {
    return model.dialect != null && model.dialect.isLayout(parent.test.localName(), name);
  }

  /** Whether a child or attribute only has the name that its pair's path already says. */
  private static boolean isLabel(Part pair, Seen field, boolean attribute) {
    return pair.pairName != null
        && pair.namer != null
        && pair.namer.attribute() == attribute
        && pair.namer.localName().equals(field.name().localName());
  }

  /** A type only ever widens. */
  private static void type(Part part, Evidence evidence, Optional<AttributeType> declared) {
    AttributeType before = part.type;
    if (before == null || part.is(Part.Trait.UNTYPED)) {
      // The schema's dateTime may or may not have a zone.
      Optional<AttributeType> fitting =
          declared.filter(
              type ->
                  evidence.allows(type, true)
                      && (type != AttributeType.TIMESTAMP || evidence.values() > 0));
      part.type = fitting.orElse(evidence.values() == 0 ? AttributeType.TEXT : evidence.guess());
      part.traits.remove(Part.Trait.UNTYPED);
      part.mark(Part.Trait.UNTYPED, fitting.isEmpty() && evidence.values() == 0);
      part.mark(Part.Trait.DECLARED, fitting.isPresent());
      part.mark(
          Part.Trait.WITH_COMMA,
          before == null
              && !part.is(Part.Trait.REPEATS)
              && fitting.isEmpty()
              && part.type == AttributeType.TEXT
              && evidence.values() > 0
              && evidence.areWithComma());
    } else if (!evidence.allows(before, part.is(Part.Trait.DECLARED))) {
      part.type =
          before == AttributeType.INTEGER
                  && evidence.allows(AttributeType.DECIMAL, part.is(Part.Trait.DECLARED))
              ? AttributeType.DECIMAL
              : AttributeType.TEXT;
    }
    part.mark(Part.Trait.NEEDS_FORMATS, evidence.needsFormats() && part.type != AttributeType.TEXT);
    part.mark(Part.Trait.OVERSIZED, evidence.hasOversized());
  }
}
