package dev.spillway.ingest.feed;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.row.AttributeType;
import dev.spillway.ingest.census.Seen;
import dev.spillway.ingest.mapping.TextPath;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The elements or XML attributes at one path of a feed. The parts of a feed form a tree, whose top
 * is the document.
 */
final class Part {
  /** What the elements are in the tables. */
  enum Level {
    /** Their values are columns of the table around them. */
    NONE,
    SET,
    RECORD,
    GROUP
  }

  /** These are stored by name. */
  enum Trait {
    REPEATS,
    /** It stands for all siblings that have no part of their own. */
    FAMILY,
    /** It stays in ExtendedData. */
    IGNORED,
    /** Its children are inline markup. */
    PROSE,
    /**
     * Prose that came as elements alone, such as a table of cells. It stays in ExtendedData too,
     * where SQL can reach each cell.
     */
    STRUCTURED,
    /** Some have children, and so no value. */
    SOMETIMES_PARENT,
    /** Its values have all been empty. */
    UNTYPED,
    /** A schema has given its type. */
    DECLARED,
    NEEDS_FORMATS,
    /**
     * Its first values were amounts with a decimal comma. They stay text, and have their numbers
     * beside them.
     */
    WITH_COMMA,
    /** Some values are too long for a column. */
    OVERSIZED
  }

  /** The columns that one part can have. These are stored by name. */
  enum Role {
    SOURCE,
    NAME,
    OUTER,
    VALUE,
    MARKUP,
    NUMBER;

    /**
     * What a mapping asks for in the place of a path; nothing if the column is read from the part.
     */
    Optional<String> fact() {
      return this == SOURCE || this == NAME || this == OUTER
          ? Optional.of(TextPath.Fact.valueOf(name()).text())
          : Optional.empty();
    }
  }

  /** A name in a path. Only if it is {@code prefixed} does its namespace count. */
  record Test(String uri, String localName, boolean attribute, boolean prefixed) {
    static Test of(Seen seen, boolean attribute) {
      return new Test(
          seen.name().uri(),
          seen.name().localName(),
          attribute,
          attribute ? !seen.name().uri().isEmpty() : seen.isPrefixed());
    }

    boolean takes(Seen seen) {
      return localName.equals(seen.name().localName())
          && (uri.equals(seen.name().uri()) || (!prefixed && !attribute && seen.isPlain()));
    }
  }

  final int id;
  final @Nullable Part parent;
  final List<Part> children = new ArrayList<>();
  final Set<Trait> traits = EnumSet.noneOf(Trait.class);
  Test test;

  /** In a pair of a name and a value, what has the name; else null. */
  @Nullable Test namer;

  /** The name that it has there; null for any. */
  @Nullable String pairName;

  /** That of its value; null if it has none. */
  @Nullable AttributeType type;

  Level level = Level.NONE;

  /** For a set whose rows nest, the way from a row to those inside it. */
  List<Test> nested = List.of();

  /** For a record, the ids of its key's parts. */
  List<Integer> key = List.of();

  final Map<Role, String> columns = new EnumMap<>(Role.class);

  /** For a table, the name of its category or set, and its own. */
  String name = "";

  String table = "";

  /** The columns that its table has lost, whose names are not given again. */
  final SortedSet<String> retired = new TreeSet<>();

  /** What the census at hand has seen of it, which is not remembered. */
  @Nullable Seen seen;

  Part(int id, @Nullable Part parent, Test test) {
    this.id = id;
    this.parent = parent;
    this.test = test;
  }

  boolean is(Trait trait) {
    return traits.contains(trait);
  }

  void mark(Trait trait, boolean holds) {
    if (holds) {
      traits.add(trait);
    }
  }

  boolean isTable() {
    return level != Level.NONE;
  }

  boolean isNode() {
    return level == Level.RECORD || level == Level.GROUP;
  }

  /** Whether it is just a text, so that an array can hold several. */
  boolean isMereValue() {
    return used().isEmpty()
        && !is(Trait.PROSE)
        && !is(Trait.WITH_COMMA)
        && !is(Trait.FAMILY)
        && nested.isEmpty();
  }

  /** The children that are not ignored. */
  List<Part> used() {
    return children.stream().filter(child -> !child.is(Trait.IGNORED)).toList();
  }

  long weight() {
    return seen == null ? 0 : seen.weight();
  }

  long count() {
    return seen == null ? 0 : seen.runs().count();
  }

  /** It and all that is used below it, each before its children. */
  Stream<Part> all() {
    return Stream.concat(Stream.of(this), used().stream().flatMap(Part::all));
  }

  /** The parts from below one of its ancestors, or with null from the root, down to itself. */
  List<Part> below(@Nullable Part ancestor) {
    List<Part> way = new ArrayList<>();
    for (Part at = this; at.parent != null && !at.equals(ancestor); at = at.parent) {
      way.add(0, at);
    }
    return way;
  }

  /** The nearest table above it. */
  Part around() {
    Part above = requireNonNull(parent);
    return above.isTable() ? above : above.around();
  }

  /** The table that has its columns. */
  Part owner() {
    return isTable() ? this : around();
  }

  /** The parts whose columns a table has, from itself on. */
  Stream<Part> members() {
    return Stream.concat(
        Stream.of(this), used().stream().filter(child -> !child.isTable()).flatMap(Part::members));
  }

  /** The tables just inside a table. */
  List<Part> innerTables() {
    return members().flatMap(member -> member.used().stream()).filter(Part::isTable).toList();
  }

  List<Role> roles() {
    return Arrays.stream(Role.values())
        .filter(
            role ->
                switch (role) {
                  case SOURCE -> parent == null;
                  case NAME -> is(Trait.FAMILY);
                  case OUTER -> !nested.isEmpty();
                  case VALUE -> type != null;
                  case MARKUP -> is(Trait.PROSE);
                  case NUMBER -> is(Trait.WITH_COMMA);
                })
        .toList();
  }

  AttributeType typeOf(Role role) {
    return switch (role) {
      case VALUE -> requireNonNull(type);
      case MARKUP -> AttributeType.XML;
      case NUMBER -> AttributeType.DECIMAL;
      case OUTER -> AttributeType.INTEGER;
      case SOURCE, NAME -> AttributeType.TEXT;
    };
  }

  boolean isList() {
    return is(Trait.REPEATS) && !isTable();
  }
}
