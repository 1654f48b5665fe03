package dev.spillway.ingest.feed;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spillway.ingest.census.PairWords;
import dev.spillway.ingest.census.Seen;
import dev.spillway.ingest.infer.Names;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Names new tables and columns, and those that have moved. Each gets the shortest ending of its
 * path that is clear, and no name is ever given a second meaning.
 */
final class Naming {
  /** PostgreSQL's limit, in bytes. */
  private static final int LONGEST = 63;

  private static final Pattern ESCAPE = Pattern.compile("_x([0-9A-Fa-f]{4})_");
  private static final Set<String> RESERVED =
      Set.of(
          "node_id",
          "parent_id",
          "document_id",
          "position",
          "tableoid",
          "xmin",
          "cmin",
          "xmax",
          "cmax",
          "ctid");

  /** Alone, these would seem to be about the row itself. */
  private static final Set<String> VAGUE =
      Set.of(
          "id",
          "name",
          "nm",
          "type",
          "tp",
          "code",
          "cd",
          "value",
          "key",
          "text",
          "ref",
          "dt",
          "position");

  /** These say nothing about what a table holds. */
  private static final Set<String> MERE_ROWS =
      Set.of("row", "dict", "array", "table", "worksheet", "resultset", "string");

  /**
   * One thing to be named.
   *
   * @param words those of its path
   * @param own what to put before them if they are reserved
   * @param barred names that are free for others. A set may have the name of the column that it
   *     comes from.
   */
  private record Wish(
      List<String> words,
      String own,
      Set<String> vague,
      Set<String> barred,
      Optional<String> given,
      Consumer<String> take) {}

  private final Model model;
  private final Map<Integer, Part> before;

  /** Takes the parts as they were, by their ids. */
  Naming(Model model, Map<Integer, Part> before) {
    this.model = model;
    this.before = before;
  }

  /** A part's own name in snake_case. */
  static String word(Part part) {
    String written =
        part.pairName != null
            ? part.pairName
            : part.test.localName().equals(Seen.ANY) || part.is(Part.Trait.FAMILY)
                ? "item"
                : part.test.localName();
    return Names.snakeCase(
        ESCAPE
            .matcher(written)
            .replaceAll(
                found ->
                    Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(found.group(1), 16)))));
  }

  /** The name that a mapping gives the table of a set unasked. */
  static String usualTable(Part table) {
    return table.isNode() ? table.name : usualTable(table.around()) + "__" + table.name;
  }

  void run() {
    forgetWhatMoves();
    model.document.name = "document";
    Set<String> tables = new HashSet<>(model.retiredTables);
    model.tables().forEach(table -> tables.add(table.table));
    give(
        model.tables().stream().filter(Part::isNode).map(table -> tableWish(table, null)).toList(),
        tables);
    for (Part table : model.tables()) {
      if (table.table.isEmpty()) {
        table.table = table.isNode() ? table.name : setTable(table, tables);
      }
      Set<String> taken = new HashSet<>(RESERVED);
      List<Part> sets = table.innerTables().stream().filter(inner -> !inner.isNode()).toList();
      give(
          Stream.concat(
                  table
                      .members()
                      .flatMap(
                          part -> part.roles().stream().map(role -> columnWish(table, part, role))),
                  sets.stream().map(set -> tableWish(set, table)))
              .toList(),
          taken);
    }
  }

  private void forgetWhatMoves() {
    for (Part part : model.document.all().skip(1).toList()) {
      Part old = before.get(part.id);
      if (old == null) {
        continue;
      }
      if (old.owner().id != part.owner().id) {
        part.below(null).stream()
            .filter(above -> above.id == old.owner().id)
            .findFirst()
            .orElse(model.document)
            .retired
            .addAll(part.columns.values());
        part.columns.clear();
      }
      if (old.level == Part.Level.SET && (part.isNode() || old.around().id != part.around().id)) {
        part.name = "";
      }
      if (old.level == Part.Level.SET
          && (part.name.isEmpty()
              || (!part.around().isNode() && part.around().table.isEmpty())
              || (part.around().isNode()
                  && !requireNonNull(before.get(part.around().id)).isNode()))) {
        model.retiredTables.add(part.table);
        part.table = "";
      }
    }
  }

  /**
   * A prefix is a word of its own where nothing else tells two siblings apart, as in link and
   * atom_link.
   */
  private List<String> words(Part step) {
    boolean hasNamesake =
        step.test.prefixed()
            && step.pairName == null
            && requireNonNull(step.parent).used().stream()
                .anyMatch(
                    other ->
                        !other.equals(step)
                            && other.test.localName().equals(step.test.localName()));
    return hasNamesake
        ? List.of(Names.snakeCase(requireNonNull(model.prefixes.get(step.test.uri()))), word(step))
        : List.of(word(step));
  }

  private Wish tableWish(Part table, @Nullable Part from) {
    List<String> words = new ArrayList<>(table.below(from).stream().map(Naming::word).toList());
    int last = words.size() - 1;
    while (last > 0
        && (MERE_ROWS.contains(words.get(last))
            || table.below(from).get(last).test.localName().equals(Seen.ANY))
        && table.below(from).get(last).pairName == null
        && !table.below(from).get(last - 1).isTable()) {
      last--;
    }
    // Where nothing above it says more, such as a sheet's or a table's name, a row is a row.
    if (last > 0 || (from != null && last == 0)) {
      words.subList(last + 1, words.size()).clear();
    }
    if (table.is(Part.Trait.FAMILY) && words.size() > 1) {
      words.set(
          words.size() - 2, words.get(words.size() - 2) + "_" + words.remove(words.size() - 1));
    } else if (table.parent != null && words.size() == table.below(from).size()) {
      words.remove(words.size() - 1);
      words.addAll(words(table));
    }
    return new Wish(
        words,
        from == null ? "the" : word(from),
        Set.of(),
        Set.of(),
        Optional.of(table.name).filter(name -> !name.isEmpty()),
        name -> table.name = name);
  }

  private Wish columnWish(Part table, Part part, Part.Role role) {
    List<String> words = new ArrayList<>();
    for (Part step : part.below(table)) {
      boolean isValueOfPair =
          requireNonNull(step.parent).pairName != null
              && !table.equals(step.parent)
              && Pairs.isValue(step.test.localName());
      if (!isValueOfPair) {
        words.addAll(words(step));
      }
    }
    if (words.isEmpty()) {
      boolean hasName =
          table.is(Part.Trait.FAMILY)
              || table.test.localName().equals(Seen.ANY)
              || table.used().stream()
                  .anyMatch(field -> PairWords.of(field.test.localName()).namesText());
      words.add(
          role == Part.Role.SOURCE
              ? "source"
              : role == Part.Role.NAME
                  ? "name"
                  : role == Part.Role.OUTER ? "parent_position" : hasName ? "value" : word(table));
    }
    String last = words.remove(words.size() - 1);
    words.add(
        role == Part.Role.MARKUP
            ? last + "_xml"
            : role == Part.Role.NUMBER ? "numeric_" + last : last);
    return new Wish(
        words,
        table.parent == null ? "document" : word(table),
        VAGUE,
        table.retired,
        Optional.ofNullable(part.columns.get(role)),
        name -> part.columns.put(role, name));
  }

  /** The shorter paths choose first. Those that are named already count for what is clear. */
  private static void give(List<Wish> wishes, Set<String> taken) {
    Map<String, Long> endings =
        wishes.stream()
            .flatMap(wish -> endings(wish.words()).stream().distinct())
            .collect(Collectors.groupingBy(ending -> ending, Collectors.counting()));
    wishes.forEach(wish -> wish.given().ifPresent(taken::add));
    for (Wish wish :
        wishes.stream()
            .filter(wish -> wish.given().isEmpty())
            .sorted(Comparator.comparingInt(wish -> wish.words().size()))
            .toList()) {
      Predicate<String> free = name -> !taken.contains(name) && !wish.barred().contains(name);
      List<String> own = endings(wish.words());
      String whole = own.get(own.size() - 1);
      Stream<String> clear =
          own.stream()
              .filter(
                  ending ->
                      ending.equals(whole)
                          || (endings.getOrDefault(ending, 0L) == 1
                              && !wish.vague().contains(ending)));
      // Of a path that is too long, the start and the end say most.
      Stream<String> shortened =
          own.stream()
              .filter(ending -> size(whole) > LONGEST)
              .map(ending -> joined(List.of(wish.words().get(0), ending)));
      Stream<String> prefixed =
          RESERVED.contains(whole) || whole.equals("document") || whole.equals("source")
              ? Stream.of(wish.own() + "_" + whole)
              : Stream.empty();
      String name =
          Stream.of(clear, shortened, prefixed)
              .flatMap(names -> names)
              .filter(each -> size(each) <= LONGEST)
              .filter(free)
              .findFirst()
              .orElseGet(() -> numbered(whole, free));
      taken.add(name);
      wish.take().accept(name);
    }
  }

  private static String setTable(Part set, Set<String> taken) {
    List<String> names = new ArrayList<>(List.of(usualTable(set).split("__", -1)));
    while (names.size() > 2 && size(String.join("__", names)) > LONGEST) {
      names.remove(1);
    }
    String wanted = size(String.join("__", names)) > LONGEST ? set.name : String.join("__", names);
    String name = numbered(wanted, each -> !taken.contains(each));
    taken.add(name);
    return name;
  }

  /** From the shortest to the whole. */
  private static List<String> endings(List<String> words) {
    return IntStream.rangeClosed(1, words.size())
        .mapToObj(length -> joined(words.subList(words.size() - length, words.size())))
        .toList();
  }

  /** What a word only repeats of the one before it is said once, as in party and party_name. */
  private static String joined(List<String> words) {
    String name = words.get(0);
    for (String word : words.subList(1, words.size())) {
      String first = word.split("_", 2)[0];
      boolean repeats = name.equals(first) || name.endsWith("_" + first);
      name += repeats ? word.substring(first.length()) : "_" + word;
    }
    return name;
  }

  private static String numbered(String wanted, Predicate<String> free) {
    for (int number = 1; ; number++) {
      String name = wanted + (number == 1 ? "" : "_" + number);
      while (size(name) > LONGEST) {
        name =
            name.indexOf('_') > 0 && size(name.substring(name.indexOf('_'))) > 20
                ? name.substring(name.indexOf('_') + 1)
                : name.substring(name.offsetByCodePoints(0, 1));
      }
      if (free.test(name)) {
        return name;
      }
    }
  }

  private static int size(String name) {
    return name.getBytes(UTF_8).length;
  }
}
