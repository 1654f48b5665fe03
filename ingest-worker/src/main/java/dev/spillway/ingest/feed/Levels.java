package dev.spillway.ingest.feed;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Failure;
import dev.spillway.ingest.census.Seen;
import dev.spillway.ingest.mapping.path.RecordPath;
import dev.spillway.xml.event.ElementName;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides which parts are groups, records and sets. A part that is a table stays one, and a node
 * never becomes a set.
 */
final class Levels {
  /** Elements of this weight are too large to be chosen as records, or to stay inside a group. */
  static final long LARGE = 5000;

  /**
   * With so many fields besides its header, a document is one thing, such as an invoice, and not a
   * list.
   */
  private static final int FIELDS_OF_A_THING = 20;

  /** So many it needs if one list is most of it. */
  private static final int FIELDS_BESIDE_A_LIST = 30;

  private static final Pattern HEADER =
      Pattern.compile("(.*_)?(head|header|hdr|meta|metadata|trailer|footer)");

  private final Model model;
  private final Keys keys;
  private final Part root;

  /** The records that have stored rows. */
  private final Set<Part> stored;

  Levels(Model model) {
    this.model = model;
    this.keys = new Keys(model);
    this.root = model.document.children.get(0);
    this.stored = Set.copyOf(records());
  }

  /**
   * Gives every part its level.
   *
   * @param asked the paths of the records, if the user has named any
   * @param newKey whether the key is not that of the stored records
   */
  void assign(List<RecordPath> asked, boolean newKey) {
    asked.forEach(this::takeAsked);
    takeRows();
    if (records().isEmpty()) {
      chosen().forEach(part -> part.level = Part.Level.RECORD);
    }
    if (!model.key.isEmpty()
        && (newKey || stored.isEmpty())
        && !root.used().isEmpty()
        && records().stream().allMatch(record -> keys.in(record).isEmpty())) {
      takeKeyed(asked.isEmpty());
    }
    records().stream()
        .filter(record -> asked.isEmpty() || stored.contains(record))
        .forEach(this::divideIfLarge);
    settle(root, records().stream().max(Comparator.comparingLong(Part::weight)).orElse(null));
    records().stream()
        .filter(record -> newKey || !stored.contains(record))
        .forEach(record -> record.key = keys.in(record).stream().map(part -> part.id).toList());
  }

  private List<Part> records() {
    return root.all().filter(part -> part.level == Part.Level.RECORD).toList();
  }

  private void takeAsked(RecordPath path) {
    List<Part> found =
        outermost(
            root,
            part ->
                !part.test.attribute()
                    && path.matches(
                        depth -> ElementName.written(part.below(null).get(depth).test.localName()),
                        part.below(null).size() - 1));
    if (found.isEmpty() && root.weight() > 1) {
      throw Failure.input("no element matches --record " + path.text());
    }
    for (Part part : found) {
      if (part.level != Part.Level.RECORD && !mayBecomeRecord(part)) {
        throw cannotBeRecord(part);
      }
      makeRecord(part);
    }
  }

  /** The rows of a spreadsheet are records, however few they are. */
  private void takeRows() {
    List<String> rows = model.dialect == null ? List.of() : model.dialect.rows();
    root.all()
        .filter(
            part ->
                part.below(null).stream().map(step -> step.test.localName()).toList().equals(rows)
                    && mayBecomeRecord(part))
        .toList()
        .forEach(this::makeRecord);
    // So are those of a table in a dump.
    root.all()
        .filter(part -> part.pairName != null && part.used().size() == 1 && model.dialect == null)
        .map(table -> table.used().get(0))
        .filter(
            row ->
                !row.used().isEmpty()
                    && row.used().stream().allMatch(field -> field.pairName != null))
        .forEach(row -> row.traits.add(Part.Trait.REPEATS));
  }

  private void takeKeyed(boolean mayChoose) {
    List<Part> holders =
        root.all()
            .filter(part -> mayChoose && !keys.in(part).isEmpty() && mayBecomeRecord(part))
            .toList();
    makeRecord(
        holders.stream()
            .min(
                Comparator.comparing((Part part) -> part.below(null).size())
                    .thenComparing(part -> -part.weight()))
            .orElseThrow(this::noKey));
  }

  private Failure noKey() {
    return root.all()
        .filter(part -> !stored.isEmpty() && !keys.in(part).isEmpty())
        .findFirst()
        .map(this::cannotBeRecord)
        .orElseGet(() -> keys.missing(records().isEmpty() ? List.of(root) : records()));
  }

  private Failure cannotBeRecord(Part part) {
    return Failure.input(
        "the feed's records are "
            + described(stored)
            + ", so "
            + model.path(part)
            + " cannot be\nLoad into another feed, or drop this one first.");
  }

  /** Records that were only just chosen above or below it give way. */
  private void makeRecord(Part part) {
    Stream.concat(part.all(), part.below(null).stream())
        .filter(other -> other.level == Part.Level.RECORD && !stored.contains(other))
        .forEach(other -> other.level = Part.Level.NONE);
    part.level = Part.Level.RECORD;
  }

  private boolean mayBecomeRecord(Part part) {
    // A record path can test XML attributes, but no children.
    return !part.test.attribute()
        && part.all().noneMatch(inner -> stored.contains(inner) || inner.level == Part.Level.GROUP)
        && part.below(null).stream()
            .allMatch(
                step ->
                    step.key.isEmpty()
                        && step.nested.isEmpty()
                        && (step.namer == null || step.namer.attribute()));
  }

  /** The records of a feed that has none yet. It may stay so, if nothing repeats. */
  private List<Part> chosen() {
    Part body = body(root);
    List<Part> lists =
        outermost(root, part -> part.is(Part.Trait.REPEATS)).stream()
            .filter(
                part ->
                    mayBecomeRecord(part)
                        && !isInHeader(part)
                        && (!part.isMereValue() || 2 * part.weight() >= root.weight()))
            .toList();
    Optional<Part> main = lists.stream().max(Comparator.comparingLong(Part::weight));
    boolean isThing =
        fields(body) >= FIELDS_OF_A_THING
            && !isLarge(body)
            && (fields(body) >= FIELDS_BESIDE_A_LIST
                || main.filter(list -> 10 * list.weight() >= 7 * body.weight()).isEmpty());
    return (isThing || (main.isEmpty() && !body.equals(root))) && mayBecomeRecord(body)
        ? List.of(body)
        : main.stream().toList();
  }

  /** Goes down through elements that only wrap another. */
  private Part body(Part wrapper) {
    List<Part> content =
        wrapper.used().stream().filter(part -> !part.test.attribute() && !isHeader(part)).toList();
    List<Part> complex = content.stream().filter(part -> !part.isMereValue()).toList();
    if (wrapper.is(Part.Trait.REPEATS)
        || complex.size() != 1
        || complex.get(0).is(Part.Trait.REPEATS)) {
      return wrapper;
    }
    Part inner = complex.get(0);
    boolean wraps =
        wrapper.equals(root)
            ? content.size() - 1 < fields(inner)
            : content.size() == 1
                && wrapper.used().stream().noneMatch(part -> part.test.attribute());
    boolean isItem =
        wrapper
            .test
            .localName()
            .toLowerCase(Locale.ROOT)
            .startsWith(inner.test.localName().toLowerCase(Locale.ROOT).replaceFirst("y$", ""));
    return !wraps ? wrapper : isItem ? inner : body(inner);
  }

  private void divideIfLarge(Part record) {
    boolean tooLarge = record.seen != null && record.seen.isTooLarge();
    List<Part> inner =
        record.used().stream()
            .flatMap(child -> outermost(child, part -> part.is(Part.Trait.REPEATS)).stream())
            .filter(part -> 10 * part.weight() >= record.weight() || isLongList(part))
            .toList();
    if ((tooLarge || (!stored.contains(record) && isLarge(record)))
        && record.key.isEmpty()
        && (model.key.isEmpty() || keys.in(record).isEmpty())) {
      for (Part part : inner.stream().filter(this::mayBecomeRecord).toList()) {
        makeRecord(part);
        divideIfLarge(part);
      }
    }
  }

  /** Takes a part that is in no record or set. */
  private void settle(Part part, @Nullable Part main) {
    if (part.level != Part.Level.RECORD
        && (part.is(Part.Trait.REPEATS) || part.isTable())
        && mayBecomeRecord(part)
        && part.all().noneMatch(Part::isNode)
        && (isLongList(part) || (!part.isTable() && main != null && standsBeside(part, main)))) {
      part.level = Part.Level.RECORD;
      divideIfLarge(part);
    }
    if (part.all().skip(1).anyMatch(Part::isNode)
        || (!part.isTable() && !part.is(Part.Trait.REPEATS))) {
      part.level =
          part.isTable() || part.is(Part.Trait.REPEATS) ? Part.Level.GROUP : Part.Level.NONE;
      part.used().forEach(child -> settle(child, main));
    } else {
      part.all()
          .filter(inner -> !inner.isTable() && inner.is(Part.Trait.REPEATS) && !inner.isMereValue())
          .forEach(inner -> inner.level = Part.Level.SET);
    }
  }

  /**
   * Whether these are records too, and not a list in a header. Beside keyed records, ones without
   * the key would keep every old document alive.
   */
  private boolean standsBeside(Part part, Part main) {
    if (part.isMereValue()
        || isInHeader(part)
        || (model.dialect != null && !model.dialect.rows().isEmpty())
        || (!model.key.isEmpty() && keys.in(part).isEmpty())) {
      return false;
    }
    return 10 * part.weight() >= main.weight()
        || (part.around().parent == null && part.below(null).size() <= main.below(null).size());
  }

  private static boolean isLarge(Part part) {
    return part.weight() > LARGE * Math.max(1, part.count());
  }

  /** Whether one parent has more of them than it should hold. */
  private static boolean isLongList(Part part) {
    Seen seen = part.seen;
    return seen != null
        && part.count() > 0
        && (double) part.weight()
                / part.count()
                * (part.is(Part.Trait.FAMILY)
                    ? part.count() / (double) Math.max(1, requireNonNull(part.parent).count())
                    : seen.runs().most())
            > LARGE;
  }

  /** How many values it has that come once, outside any header. */
  private static long fields(Part part) {
    return (part.type == null ? 0 : 1)
        + part.used().stream()
            .filter(child -> !child.is(Part.Trait.REPEATS) && !isHeader(child))
            .mapToLong(Levels::fields)
            .sum();
  }

  private static boolean isInHeader(Part part) {
    return part.below(null).stream().skip(1).anyMatch(Levels::isHeader);
  }

  private static boolean isHeader(Part part) {
    return !part.is(Part.Trait.REPEATS)
        && !part.isMereValue()
        && HEADER.matcher(Naming.word(part)).matches()
        && !isLarge(part);
  }

  private static List<Part> outermost(Part part, Predicate<Part> wanted) {
    return wanted.test(part)
        ? List.of(part)
        : part.used().stream().flatMap(child -> outermost(child, wanted).stream()).toList();
  }

  private String described(Set<Part> parts) {
    return parts.stream().map(model::path).sorted().collect(joining(" and "));
  }
}
