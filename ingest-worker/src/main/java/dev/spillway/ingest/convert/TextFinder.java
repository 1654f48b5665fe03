package dev.spillway.ingest.convert;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.ingest.mapping.Field;
import dev.spillway.ingest.mapping.TextPath;
import dev.spillway.ingest.mapping.value.Texts;
import dev.spillway.ingest.parse.Matches;
import dev.spillway.ingest.parse.PathMatcher;
import dev.spillway.ingest.parse.Tape;
import dev.spillway.ingest.transform.Transform;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Finds the texts of a {@link TextPath} as strings, and marks them as taken. */
final class TextFinder {
  private final TextPath from;
  private final List<Matches> paths;
  private final MapperContext context;
  private final Taken taken;

  /** Adds the paths to a matcher, which must have run before each use. */
  TextFinder(TextPath from, PathMatcher matcher, MapperContext context, Taken taken) {
    this.from = from;
    this.paths = from.paths().stream().map(matcher::add).toList();
    this.context = context;
    this.taken = taken;
  }

  TextPath from() {
    return from;
  }

  List<Matches> matches() {
    return paths;
  }

  /** The element of the first match, or else the one given. */
  int element(int otherwise) {
    for (Matches matches : paths) {
      if (matches.count() > 0) {
        return matches.element(0, context.tape());
      }
    }
    return otherwise;
  }

  /** Whether {@link #find} could meet a text that is too long to be a string. */
  boolean hasOversized() {
    if (from.fact() != null) {
      return false;
    }
    for (Matches matches : paths) {
      for (int i = 0; i < matches.count() && !matches.areAttributes(); i++) {
        if (context.isOversized(matches.get(i))) {
          return true;
        }
      }
    }
    return false;
  }

  /**
   * The texts before any transform.
   *
   * @param trim see {@link Field.Value}
   * @param keeps says whether a match stays in ExtendedData, given whether it has children
   */
  List<String> find(String role, @Nullable Boolean trim, Predicate<Boolean> keeps)
      throws IOException, MappingFault {
    Tape tape = context.tape();
    if (from.fact() != null) {
      return tell(from.fact());
    }
    List<String> texts = new ArrayList<>();
    for (Matches matches : paths) {
      for (int i = 0; i < matches.count() && (texts.isEmpty() || !from.first()); i++) {
        int number = matches.get(i);
        boolean isElement = !matches.areAttributes();
        if (!keeps.test(isElement && tape.hasChildren(number))) {
          taken.markValue(matches, i);
        }
        if (isElement && tape.element(number).isNil()) {
          continue;
        }
        String text = isElement ? context.text(number, role) : tape.attribute(number).value();
        if (!from.first() || !text.isBlank()) {
          texts.add(
              requireNonNullElse(trim, isElement && !tape.element(number).preservesSpace())
                  ? text.trim()
                  : text);
        }
      }
    }
    return texts;
  }

  private List<String> tell(TextPath.Fact fact) {
    Situation here = context.situation();
    return switch (fact) {
      case SOURCE -> List.of(here.source());
      case NAME -> List.of(context.tape().element(element(0)).qName());
      case OUTER -> here.outerRow == 0 ? List.of() : List.of(Integer.toString(here.outerRow));
    };
  }

  /** Applies the transforms; {@code element} is where a fault is. */
  List<String> transform(List<String> found, String role, int element) throws MappingFault {
    List<String> texts = found;
    try {
      for (Transform.Applied transform : from.transforms()) {
        texts = texts.isEmpty() ? texts : transform.apply(texts);
      }
    } catch (IllegalArgumentException e) {
      throw new MappingFault(
          element,
          role
              + ": "
              + Phrases.quote(String.join(", ", texts))
              + " cannot be transformed: "
              + Phrases.oneLine(Failure.reason(e)),
          "");
    }
    if (!texts.stream().allMatch(Texts::isStorable)) {
      throw new MappingFault(
          element,
          role + " would hold U+0000 or half of a surrogate pair, which PostgreSQL cannot store",
          "");
    }
    return texts;
  }

  /** Leaves all matches in ExtendedData after all. */
  void giveBack() {
    for (Matches matches : paths) {
      for (int i = 0; i < matches.count(); i++) {
        taken.unmarkValue(matches, i);
      }
    }
  }
}
