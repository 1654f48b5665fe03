package dev.spillway.ingest.mapping;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.ingest.mapping.path.BadPath;
import dev.spillway.ingest.mapping.path.OutsidePath;
import dev.spillway.ingest.mapping.path.RecordPath;
import dev.spillway.ingest.mapping.path.RecordXPath;
import dev.spillway.ingest.mapping.path.Scope;
import dev.spillway.ingest.mapping.path.Step;
import dev.spillway.ingest.mapping.path.ValuePath;
import dev.spillway.ingest.transform.Transform;
import dev.spillway.ingest.transform.Transforms;
import dev.spillway.xml.event.ElementName;
import dev.spillway.xml.event.Name;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads the paths of one entry of a mapping, which start at its record or at the row of a set. */
final class PathReader {
  private final Map<String, String> namespaces;
  private final RecordPath records;
  private final boolean nested;
  private final boolean group;
  private final Scope scope;
  private final List<OutsidePath> outside;

  PathReader(Map<String, String> namespaces, RecordPath records, boolean nested, boolean group) {
    this(namespaces, records, nested, group, Scope.RECORD, new ArrayList<>());
  }

  private PathReader(
      Map<String, String> namespaces,
      RecordPath records,
      boolean nested,
      boolean group,
      Scope scope,
      List<OutsidePath> outside) {
    this.namespaces = namespaces;
    this.records = records;
    this.nested = nested;
    this.group = group;
    this.scope = scope;
    this.outside = outside;
  }

  /** All that it has read, also for sets, and that lead out of the record. */
  List<OutsidePath> outside() {
    return List.copyOf(outside);
  }

  /** The reader for the members of a set. */
  PathReader inRowsAt(Yaml each) {
    try {
      return new PathReader(namespaces, records, nested, group, scope.after(path(each)), outside);
    } catch (BadPath e) {
      throw each.fault(Failure.reason(e));
    }
  }

  ValuePath path(Yaml path) {
    return path(path, path.text().strip());
  }

  /** In {@code lists}, a bare name means that name at any depth. */
  ValuePath listPath(Yaml path) {
    return path(path, (path.text().contains("/") ? "" : "//") + path.text().strip());
  }

  /**
   * Reads a key or a name: a path, or a map with {@code path}, {@code first} and {@code transform}.
   */
  TextPath text(Yaml entry) {
    return entry.isMap()
        ? texts(entry.allowing("path", "first", "transform"))
        : fact(entry)
            .map(fact -> new TextPath(List.of(path(entry, ".")), false, List.of(), fact))
            .orElseGet(() -> TextPath.of(path(entry)));
  }

  /** Gives the same text for every record, and takes nothing out of ExtendedData. */
  TextPath constant(Yaml text) {
    List<String> value = List.of(text.text());
    return new TextPath(
        List.of(path(text, ".")), false, List.of(texts -> value), TextPath.Fact.NAME);
  }

  /** Reads those keys of a map. With {@code xpath} it needs no path. */
  TextPath texts(Yaml entry) {
    Optional<TextPath.Fact> fact =
        entry
            .get("path")
            .map(Yaml::items)
            .filter(items -> items.size() == 1)
            .flatMap(items -> fact(items.get(0)));
    List<ValuePath> paths =
        entry.get("xpath").isPresent() || fact.isPresent()
            ? List.of(path(entry, "."))
            : entry.require("path").items().stream().map(this::path).toList();
    if (paths.isEmpty()) {
      throw entry.require("path").fault("\"path\" has no entry");
    }
    return new TextPath(
        paths,
        entry.flag("first"),
        entry.get("transform").map(Yaml::items).orElse(List.of()).stream()
            .map(PathReader::transform)
            .toList(),
        fact.orElse(null));
  }

  /** Reads the {@code labels} of an entry or a set. */
  List<ValuePath> labels(Yaml entry) {
    return entry.get("labels").map(Yaml::items).orElse(List.of()).stream()
        .map(this::inside)
        .toList();
  }

  /** Reads a path that must lead down. */
  ValuePath inside(Yaml place) {
    ValuePath path = path(place);
    if (path.absolute() || path.steps().isEmpty() || path.steps().contains(Step.PARENT)) {
      throw place.fault("this path must lead down from its element, as in a/b");
    }
    return path;
  }

  private static Optional<TextPath.Fact> fact(Yaml path) {
    return Arrays.stream(TextPath.Fact.values())
        .filter(fact -> fact.text().equals(path.text().strip()))
        .findFirst();
  }

  /** Reads an XPath; {@code wayOut} says how else to get at what is outside its element. */
  RecordXPath xpath(Yaml expression, String wayOut) {
    List<Step> way = Stream.concat(records.steps().stream(), scope.steps().stream()).toList();
    try {
      return new RecordXPath(expression.text(), namespaces, way);
    } catch (RecordXPath.Leaves e) {
      throw expression.fault(
          "this XPath looks outside the "
              + (scope.equals(Scope.RECORD) ? "record" : "set's row")
              + ", and would find nothing there\n"
              + wayOut);
    } catch (IllegalArgumentException e) {
      throw expression.fault("this XPath cannot be used: " + Phrases.oneLine(Failure.reason(e)));
    }
  }

  private ValuePath path(Yaml place, String text) {
    try {
      ValuePath path = scope.parse(text, namespaces);
      if (path.outside()) {
        Scope end = scope.after(path);
        OutsidePath found = new OutsidePath(text, end.up(), end.steps());
        if (group) {
          throw place.fault(
              "the path "
                  + Phrases.quote(text)
                  + " leads out of a group\nGive the value to the group that it is in, and join the two tables.");
        } else if (nested && found.up() != OutsidePath.ROOT) {
          throw place.fault(
              "the path "
                  + Phrases.quote(text)
                  + " leads out of a nested record, whose parent may be a record itself\nStart it at the root.");
        } else if (leadsIntoRecord(found)) {
          throw place.fault(
              "the path "
                  + Phrases.quote(text)
                  + " leads into the record itself\nStart it at the record, as in price/@currency.");
        }
        outside.add(found);
      }
      return path;
    } catch (BadPath e) {
      throw place.fault(Failure.reason(e));
    }
  }

  /** Such a path sees only what is around the records, so this one would find nothing. */
  private boolean leadsIntoRecord(OutsidePath path) {
    if (!records.isUnconditional() || (path.up() > 1 && path.up() != OutsidePath.ROOT)) {
      return false;
    }
    List<Name> names =
        path.steps().stream()
            .filter(step -> !step.attribute())
            .<Name>map(
                step ->
                    new ElementName(
                        requireNonNullElse(step.name().uri(), ""),
                        step.name().prefix(),
                        step.name().localName()))
            .toList();
    return path.up() == 1
        ? !names.isEmpty() && records.last().takes(names.get(0))
        : IntStream.range(0, names.size()).anyMatch(depth -> records.matches(names::get, depth));
  }

  /** Reads {@code name}, {@code {name: argument}} or {@code {name: [arguments]}}. */
  private static Transform.Applied transform(Yaml step) {
    if (step.isMap() && step.entries().size() != 1) {
      throw step.fault(
          "each transform is an entry of its own, as in [{split: \",\"}, {join: \";\"}]");
    }
    String name = step.isMap() ? step.entries().keySet().iterator().next() : step.text();
    Map<String, Transform> all = Transforms.all();
    Transform transform = all.get(name);
    if (transform == null) {
      throw step.fault(
          "there is no transform "
              + Phrases.quote(name)
              + "\n"
              + Suggestion.offer(name, all.keySet()));
    }
    try {
      return transform.with(
          step.isMap()
              ? step.require(name).items().stream().map(Yaml::textOrEmpty).toList()
              : List.of());
    } catch (IllegalArgumentException e) {
      throw step.fault(name + " cannot be used so: " + Failure.reason(e));
    }
  }
}
