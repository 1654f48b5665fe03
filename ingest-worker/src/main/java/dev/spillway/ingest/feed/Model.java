package dev.spillway.ingest.feed;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.value.Bytes;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.dialect.Dialect;
import dev.spillway.ingest.dialect.Dialects;
import dev.spillway.xml.event.ElementName;
import dev.spillway.xml.option.Repair;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that a feed remembers. Its bytes are stored, so a change to them needs a new {@link #FORMAT}
 * and a reader for the old.
 */
final class Model {
  private static final int FORMAT = 1;

  final Part document;

  /** The prefix that paths use for each namespace. */
  final SortedMap<String, String> prefixes = new TreeMap<>();

  final SortedSet<Repair> repairs = new TreeSet<>();

  /** Tables that it has had, whose names are not given again. */
  final SortedSet<String> retiredTables = new TreeSet<>();

  /** As the user has written it. */
  List<String> key = List.of();

  @Nullable Dialect dialect;
  private int lastId;

  /** Reads what {@link #toBytes} gave. With no bytes it is a feed that has seen nothing. */
  Model(Bytes memory) {
    if (memory.length() == 0) {
      document = new Part(0, null, new Part.Test("", "", false, false));
      document.level = Part.Level.GROUP;
      return;
    }
    WireReader in = new WireReader(memory.toArray());
    if (in.number() > FORMAT) {
      throw Failure.input("the feed is from a newer Spillway\nUpgrade this process.");
    }
    dialect = Dialects.named(in.text()).orElse(null);
    key = in.list(WireReader::text);
    repairs.addAll(in.list(from -> from.constant(Repair.class)));
    retiredTables.addAll(in.list(WireReader::text));
    in.list(from -> Map.entry(from.text(), from.text()))
        .forEach(prefix -> prefixes.put(prefix.getKey(), prefix.getValue()));
    document = read(in, null);
  }

  Bytes toBytes() {
    WireWriter out =
        new WireWriter(4096).number(FORMAT).text(dialect == null ? "" : dialect.label());
    texts(key, out);
    texts(repairs.stream().map(Repair::name).sorted().toList(), out);
    texts(retiredTables, out);
    out.list(
        usedPrefixes().entrySet(),
        (prefix, to) -> to.text(prefix.getKey()).text(prefix.getValue()));
    write(document, out);
    return Bytes.of(out.toArray());
  }

  /** Empty until it has seen one. */
  String root() {
    return document.children.isEmpty() ? "" : document.children.get(0).test.localName();
  }

  Part add(Part parent, Part.Test test) {
    Part part = new Part(++lastId, parent, test);
    parent.children.add(part);
    return part;
  }

  /**
   * Gives a namespace its prefix, if it has none: the one that the source has, unless that is
   * taken.
   */
  void bind(ElementName name) {
    String stem = name.prefix().isEmpty() ? "ns" : name.prefix();
    String prefix = stem;
    for (int number = 2;
        !prefixes.containsKey(name.uri()) && prefixes.containsValue(prefix);
        number++) {
      prefix = stem + number;
    }
    prefixes.putIfAbsent(name.uri(), prefix);
  }

  SortedMap<String, String> usedPrefixes() {
    SortedMap<String, String> used = new TreeMap<>(prefixes);
    used.keySet()
        .retainAll(
            document
                .all()
                .flatMap(part -> part.children.stream())
                .flatMap(
                    part ->
                        Stream.concat(
                            Stream.concat(Stream.of(part.test), Stream.ofNullable(part.namer)),
                            part.nested.stream()))
                .filter(Part.Test::prefixed)
                .map(Part.Test::uri)
                .collect(Collectors.toSet()));
    return used;
  }

  Map<Integer, Part> byId() {
    return document.all().collect(Collectors.toMap(part -> part.id, part -> part));
  }

  /** Each comes after the one around it. */
  List<Part> tables() {
    return document.all().filter(Part::isTable).toList();
  }

  /** The path of a part from one of its ancestors. */
  String path(Part part, Part from) {
    return part.equals(from)
        ? "."
        : part.below(from).stream().map(this::step).collect(joining("/"));
  }

  /** Its path from the root. */
  String path(Part part) {
    return "/" + part.below(null).stream().map(this::step).collect(joining("/"));
  }

  String text(Part.Test test) {
    return (test.attribute() ? "@" : "")
        + (test.prefixed() ? prefixes.get(test.uri()) + ":" : "")
        + test.localName();
  }

  String step(Part part) {
    if (part.is(Part.Trait.FAMILY)) {
      Part parent = requireNonNull(part.parent);
      // The rows that are nested in a set are no members of it.
      List<Part> way = part.below(part.around());
      Stream<Part.Test> rows =
          part.around().nested.size() == way.size()
              ? Stream.of(part.around().nested.get(way.size() - 1))
              : Stream.empty();
      List<String> others =
          Stream.concat(
                  parent.children.stream()
                      .filter(other -> !other.equals(part))
                      .map(other -> other.test),
                  rows)
              .filter(test -> !test.attribute())
              .map(this::text)
              .distinct()
              .toList();
      return "*" + except(others);
    }
    String name = part.pairName;
    return text(part.test)
        + except(namesakes(part))
        + (part.namer == null
            ? ""
            : "["
                + text(part.namer)
                + (name == null ? "" : name.contains("'") ? "=\"" + name + '"' : "='" + name + "'")
                + "]");
  }

  /**
   * On the way to a record, a name without a prefix would also take its namesakes that have one.
   */
  private List<String> namesakes(Part part) {
    List<String> others =
        requireNonNull(part.parent).children.stream()
            .map(other -> other.test)
            .filter(
                test ->
                    test.prefixed()
                        && !test.attribute()
                        && test.localName().equals(part.test.localName())
                        && !test.uri().equals(part.test.uri()))
            .map(this::text)
            .distinct()
            .toList();
    return others.isEmpty() || part.test.prefixed() || part.all().noneMatch(Part::isNode)
        ? List.of()
        : others;
  }

  private static String except(List<String> names) {
    return names.isEmpty() ? "" : names.stream().collect(joining("|self::", "[not(self::", ")]"));
  }

  private static void write(Part part, WireWriter out) {
    write(part.test, out.number(part.id));
    out.list(Stream.ofNullable(part.namer).toList(), Model::write)
        .text(part.pairName)
        .text(part.type == null ? "" : part.type.label())
        .text(part.level.name());
    texts(part.traits.stream().map(Part.Trait::name).sorted().toList(), out);
    out.list(part.nested, Model::write)
        .list(part.key, (id, to) -> to.number(id))
        .list(
            part.columns.entrySet(),
            (column, to) -> to.text(column.getKey().name()).text(column.getValue()));
    texts(part.retired, out.text(part.name).text(part.table));
    out.list(part.children, Model::write);
  }

  private Part read(WireReader in, @Nullable Part parent) {
    Part part = new Part(in.smallNumber(), parent, test(in));
    lastId = Math.max(lastId, part.id);
    part.namer = in.list(Model::test).stream().findFirst().orElse(null);
    part.pairName = in.textOrNull();
    part.type = AttributeType.ofLabel(in.text()).orElse(null);
    part.level = in.constant(Part.Level.class);
    part.traits.addAll(in.list(from -> from.constant(Part.Trait.class)));
    part.nested = in.list(Model::test);
    part.key = in.list(WireReader::smallNumber);
    in.list(from -> Map.entry(from.constant(Part.Role.class), from.text()))
        .forEach(column -> part.columns.put(column.getKey(), column.getValue()));
    part.name = in.text();
    part.table = in.text();
    part.retired.addAll(in.list(WireReader::text));
    part.children.addAll(in.list(from -> read(from, part)));
    return part;
  }

  private static void write(Part.Test test, WireWriter out) {
    out.text(test.uri()).text(test.localName()).flag(test.attribute()).flag(test.prefixed());
  }

  private static Part.Test test(WireReader in) {
    return new Part.Test(in.text(), in.text(), in.flag(), in.flag());
  }

  private static void texts(Collection<String> texts, WireWriter out) {
    out.list(texts, (text, to) -> to.text(text));
  }
}
