package dev.spillway.ingest.feed;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.common.row.AttributeType;
import dev.spillway.ingest.infer.KeySample;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds a feed's key among the parts of its records. */
final class Keys {
  private static final Pattern STEP = Pattern.compile("(?:[^/\\[]|\\[[^]]*])+");

  private final Model model;

  Keys(Model model) {
    this.model = model;
  }

  /** The parts of the key in some element; none unless nearly all of those have them. */
  List<Part> in(Part record) {
    List<Part> parts =
        model.key.stream()
            .flatMap(path -> find(record, path).stream())
            .filter(
                part ->
                    part.seen == null ? record.seen == null : 2 * part.count() >= record.count())
            .toList();
    return parts.size() == model.key.size() ? parts : List.of();
  }

  /** The path of a field that each record has, with values that all differ. */
  Optional<String> suggestion(Part record) {
    return record.count() < 2
        ? Optional.empty()
        : singleValues(record)
            .filter(
                part ->
                    part.seen != null
                        && part.seen.evidence().couldBeKeyOf(record.count())
                        && (part.type == AttributeType.TEXT || part.type == AttributeType.INTEGER))
            .filter(
                part ->
                    KeySample.soundsLikeKey(Naming.word(part))
                        || (record.count() >= 20 && record.equals(part.parent)))
            .min(
                Comparator.comparing((Part part) -> !KeySample.soundsLikeKey(Naming.word(part)))
                    .thenComparing(part -> part.below(record).size()))
            .map(part -> model.path(part, record));
  }

  Failure missing(List<Part> records) {
    List<String> paths =
        records.stream()
            .flatMap(record -> singleValues(record).map(part -> model.path(part, record)))
            .distinct()
            .toList();
    return Failure.input(
        "no element that could be a record has the key "
            + String.join(" and ", model.key)
            + (paths.isEmpty() ? "" : "\n" + Suggestion.offer(model.key.get(0), paths)));
  }

  /** A user may leave out prefixes, and may name a pair or a column. */
  private Optional<Part> find(Part record, String path) {
    Optional<Part> at = Optional.of(record);
    for (MatchResult step :
        STEP.matcher(path).results().filter(step -> !step.group().equals(".")).toList()) {
      at =
          at.flatMap(
              parent ->
                  child(parent, part -> model.step(part).equals(step.group().replace('"', '\'')))
                      .or(
                          () ->
                              child(
                                  parent,
                                  part ->
                                      step.group().equals(part.pairName)
                                          || ((part.test.attribute() ? "@" : "")
                                                  + part.test.localName())
                                              .equals(step.group().replaceFirst("[^@:]*:", "")))));
    }
    return at.flatMap(
            part ->
                part.type != null
                    ? Optional.of(part)
                    : child(
                        part,
                        value ->
                            part.pairName != null
                                && value.type != null
                                && Pairs.isValue(value.test.localName())))
        .or(
            () ->
                singleValues(record)
                    .filter(
                        part ->
                            record.isTable()
                                ? path.equals(part.columns.get(Part.Role.VALUE))
                                : record.equals(part.parent) && path.equals(Naming.word(part)))
                    .findFirst());
  }

  private static Optional<Part> child(Part parent, Predicate<Part> wanted) {
    return parent.used().stream()
        .filter(part -> !part.is(Part.Trait.REPEATS) && !part.isTable())
        .filter(wanted)
        .findFirst();
  }

  private static Stream<Part> singleValues(Part parent) {
    return Stream.concat(
        parent.type == null ? Stream.empty() : Stream.of(parent),
        parent.used().stream()
            .filter(part -> !part.is(Part.Trait.REPEATS) && !part.isTable())
            .flatMap(Keys::singleValues));
  }
}
