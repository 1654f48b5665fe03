package dev.spillway.ingest.feed;

import dev.spillway.ingest.census.PairWords;
import dev.spillway.ingest.census.Seen;
import dev.spillway.ingest.dialect.Dialect;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Decides whether the names that some elements carry are fields, or are data. */
final class Pairs {
  private static final int FEW = 25;
  private static final int MANY = 300;
  private static final Pattern TABLE = Pattern.compile("(?i).*(table|sheet).*");

  /**
   * An element that is named for its type says in an attribute what it holds, as in {@code <int
   * name="a">}.
   */
  private static final Pattern TYPE =
      Pattern.compile("(?i)str(ing)?|int(eger)?|long|float|double|bool(ean)?|date(time)?");

  private static final Pattern WORD = Pattern.compile("[\\p{L}_][^/\\\\]{0,59}");

  private Pairs() {}

  /** Takes the weight of the whole census. */
  static boolean areFields(Seen base, @Nullable Dialect dialect, long whole) {
    Seen.Namer namer = base.namer();
    Map<String, Seen> named = base.named();
    if (namer == null || named.isEmpty()) {
      return false;
    } else if (dialect != null
        && namer.attribute()
        && namer.name().localName().equals(dialect.attribute())) {
      return !dialect.rows().isEmpty()
          || (named.size() <= MANY && mostAreWords(named) && !areAlike(named.values()));
    } else if (base.hasTooManyNames()
        || 10 * named.values().stream().mapToLong(one -> one.runs().count()).sum()
            < 9 * base.runs().count()) {
      return false;
    }
    return (namer.attribute() && areTables(base, dialect))
        || (named.size() <= MANY && mostAreWords(named) && arePairs(base, namer, whole));
  }

  /** Whether a child or attribute of a pair is its value. */
  static boolean isValue(String localName) {
    return PairWords.of(localName).valueStem() != null || localName.equalsIgnoreCase("data");
  }

  private static boolean arePairs(Seen base, Seen.Namer namer, long whole) {
    Seen all = Seen.sum(List.of(base));
    Collection<Seen> named = base.named().values();
    boolean valueBeside = all.fields().stream().anyMatch(field -> isValue(field.replace("@", "")));
    boolean isField = PairWords.isField(base.name().localName());
    int others = all.fields().size() - (valueBeside ? 2 : 1);
    if ((!valueBeside && (!namer.attribute() || all.evidence().values() == 0))
        || others > 3
        || 2 * named.stream().filter(Seen::repeats).count() > named.size()
        || (base.runs().most() == 1
            && !valueBeside
            && !isField
            && !TYPE.matcher(base.name().localName()).matches())) {
      return false;
    }
    long uses = named.stream().mapToLong(one -> one.runs().parents()).sum();
    long parents = base.runs().parents();
    boolean dense = 4 * uses >= parents * named.size();
    if (uses >= 2L * named.size()) {
      return dense || named.size() <= FEW;
    }
    // Few names have come twice. If they are most of the document, they are its rows.
    return isField
        ? dense && (named.size() <= FEW || parents > 1 || 2 * all.weight() < whole)
        : parents == 1 && base.runs().most() > 1 && named.size() <= FEW && 2 * all.weight() < whole;
  }

  /** Whether each is a table of a database or a sheet, with columns of its own. */
  private static boolean areTables(Seen base, @Nullable Dialect dialect) {
    Set<Set<String>> columns =
        base.named().values().stream()
            .map(one -> pairNames(one, 3))
            .filter(names -> !names.isEmpty())
            .collect(Collectors.toSet());
    // The only sheet may well have another name in the next file.
    return TABLE.matcher(base.name().localName()).matches()
        && (columns.size() > 1
            || (columns.size() == 1 && base.named().size() == 1 && dialect == null));
  }

  private static Set<String> pairNames(Seen parent, int depth) {
    Set<String> names = new HashSet<>();
    for (Seen child : depth == 0 ? List.<Seen>of() : parent.children()) {
      names.addAll(child.named().keySet());
      names.addAll(pairNames(child, depth - 1));
    }
    return names;
  }

  private static boolean mostAreWords(Map<String, Seen> named) {
    return 2 * named.keySet().stream().filter(WORD.asMatchPredicate()).count() > named.size();
  }

  /** Whether the values are themselves dictionaries with much the same keys. */
  private static boolean areAlike(Collection<Seen> values) {
    List<Set<String>> keys = values.stream().map(value -> pairNames(value, 1)).toList();
    return keys.size() >= 3
        && keys.stream().allMatch(own -> !own.isEmpty() && Families.overlap(own, keys.get(0)));
  }
}
