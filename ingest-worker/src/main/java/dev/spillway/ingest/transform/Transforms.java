package dev.spillway.ingest.transform;

import static dev.spillway.ingest.transform.Transform.Applied.each;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.spillway.common.api.Internal;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.value.OScript;
import java.util.Arrays;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** All transforms: Spillway's own, and those on the class path. */
@Internal
public final class Transforms {
  private record BuiltIn(
      String name, int least, int most, Function<List<String>, Transform.Applied> factory)
      implements Transform {
    @Override
    public Applied with(List<String> arguments) {
      if (arguments.size() < least || arguments.size() > most) {
        throw new IllegalArgumentException(
            "it takes "
                + (least == most ? "" : least + " to ")
                + Phrases.count(most, "argument")
                + ", written as {"
                + name
                + ": [a, b]}");
      } else if (least > 0 && arguments.get(0).isEmpty()) {
        throw new IllegalArgumentException("its first argument is empty");
      }
      return factory.apply(arguments);
    }
  }

  private static final Pattern WORD = Pattern.compile("(?U)(\\p{L})(\\S*)");
  private static final Pattern ARGUMENT = Pattern.compile("%([1-9])|%\\(([1-9][0-9]{0,3})\\)");
  private static final Pattern TOKEN = Pattern.compile("%(\\w+)%");

  private static final List<Transform> BUILT_IN =
      List.of(
          plain("trim", String::strip),
          plain("lower", text -> text.toLowerCase(Locale.ROOT)),
          plain("upper", text -> text.toUpperCase(Locale.ROOT)),
          plain(
              "capitalize",
              text ->
                  WORD.matcher(text)
                      .replaceAll(
                          word ->
                              Matcher.quoteReplacement(
                                  word.group(1).toUpperCase(Locale.ROOT)
                                      + word.group(2).toLowerCase(Locale.ROOT)))),
          plain("collapse", text -> text.replace(" ", "").replace("\t", "")),
          plain("compress", text -> text.replaceAll("[ \\t]+", " ")),
          new BuiltIn(
              "strip",
              1,
              1,
              given ->
                  each(
                      text ->
                          text.codePoints()
                              .filter(c -> given.get(0).indexOf(c) < 0)
                              .mapToObj(Character::toString)
                              .collect(joining()))),
          new BuiltIn(
              "replace",
              2,
              2,
              given ->
                  each(
                      text ->
                          text.replaceFirst(
                              Pattern.quote(given.get(0)),
                              Matcher.quoteReplacement(given.get(1))))),
          new BuiltIn(
              "replace_all", 2, 2, given -> each(text -> text.replace(given.get(0), given.get(1)))),
          new BuiltIn(
              "split",
              1,
              1,
              given ->
                  texts ->
                      texts.stream()
                          .filter(text -> !text.isEmpty())
                          .flatMap(
                              text -> Arrays.stream(text.split(Pattern.quote(given.get(0)), -1)))
                          .toList()),
          new BuiltIn(
              "join",
              0,
              1,
              given -> texts -> List.of(String.join(given.isEmpty() ? "" : given.get(0), texts))),
          new BuiltIn("format", 1, 1, given -> texts -> format(given.get(0), texts)),
          new BuiltIn("tokens", 2, 1000, Transforms::tokens),
          new BuiltIn(
              "quote",
              0,
              1,
              given -> each(text -> quote(text, given.isEmpty() ? "'" : given.get(0)))),
          plain("to_base64", text -> Base64.getEncoder().encodeToString(text.getBytes(UTF_8))),
          plain(
              "from_base64",
              text -> Escapes.utf8(Base64.getDecoder().decode(text.replaceAll("\\s", "")))),
          plain("escape_url", text -> Escapes.percent(text, " ").replace(' ', '+')),
          plain("encode_url", text -> Escapes.percent(text, " _").replace(' ', '+')),
          plain("escape_uri", text -> Escapes.percent(text, "~!@#$&*()=:/,;?+'")),
          plain("escape_uri_component", text -> Escapes.percent(text, "~!*()'")),
          plain("unescape_url", Escapes::unescapeUrl),
          plain("escape_html", Escapes::html),
          plain("escape_xml", text -> Escapes.html(text).replace("'", "&apos;")),
          plain("unescape_html", text -> org.jsoup.parser.Parser.unescapeEntities(text, true)),
          plain("escape_js", Escapes::javaScript),
          plain("unescape_js", Escapes::unescapeJavaScript),
          plain("escape_json", JsonValues::escape),
          plain("unescape_json", text -> JsonValues.read('"' + text + '"').get(0)),
          new BuiltIn(
              "from_json",
              0,
              0,
              given ->
                  texts -> texts.stream().flatMap(text -> JsonValues.read(text).stream()).toList()),
          plain(
              "from_oscript",
              text -> text.isEmpty() ? text : JsonValues.write(OScript.stringToValue(text))));

  /** Added after the first release, so a user's own transform of the same name outranks it. */
  private static final Transform MATCH =
      new BuiltIn("match", 1, 1, given -> match(Pattern.compile(given.get(0))));

  private Transforms() {}

  /**
   * The transforms by name. Two of one name would make a mapping mean two things, and are refused.
   */
  public static Map<String, Transform> all() {
    Map<String, Transform> all = new LinkedHashMap<>();
    try {
      for (Transform transform :
          Stream.concat(
                  BUILT_IN.stream(),
                  ServiceLoader.load(Transform.class).stream().map(ServiceLoader.Provider::get))
              .toList()) {
        if (all.put(transform.name(), transform) != null) {
          throw Failure.usage(
              transform.getClass().getName()
                  + " takes the name of another transform, "
                  + transform.name());
        }
      }
    } catch (ServiceConfigurationError e) {
      throw Failure.usage("a plug-in cannot be loaded: " + Failure.reason(e));
    }
    all.putIfAbsent(MATCH.name(), MATCH);
    return all;
  }

  /** The first match in each text that has one, or that of the first group. */
  private static Transform.Applied match(Pattern pattern) {
    return texts ->
        texts.stream()
            .map(pattern::matcher)
            .filter(Matcher::find)
            .map(found -> requireNonNullElse(found.group(Math.min(1, found.groupCount())), ""))
            .toList();
  }

  private static Transform plain(String name, UnaryOperator<String> function) {
    return new BuiltIn(name, 0, 0, given -> each(function));
  }

  /** A pattern that has only %1 applies to each text; otherwise the texts are its arguments. */
  private static List<String> format(String pattern, List<String> texts) {
    ToIntFunction<MatchResult> number =
        argument -> Integer.parseInt(requireNonNullElse(argument.group(1), argument.group(2)));
    int highest = ARGUMENT.matcher(pattern).results().mapToInt(number).max().orElse(1);
    if (highest > 1 && highest != texts.size()) {
      throw new IllegalArgumentException(
          "the format takes " + highest + " values, not " + texts.size());
    }
    return (highest == 1 ? texts.stream().map(List::of) : Stream.of(texts))
        .map(
            values ->
                ARGUMENT
                    .matcher(pattern)
                    .replaceAll(
                        argument ->
                            Matcher.quoteReplacement(values.get(number.applyAsInt(argument) - 1))))
        .toList();
  }

  private static Transform.Applied tokens(List<String> namesAndValues) {
    if (namesAndValues.size() % 2 != 0) {
      throw new IllegalArgumentException("it takes names and values in turn");
    }
    Map<String, String> values = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    for (int i = 0; i < namesAndValues.size(); i += 2) {
      values.put(namesAndValues.get(i), namesAndValues.get(i + 1));
    }
    return each(
        text ->
            TOKEN
                .matcher(text)
                .replaceAll(
                    token ->
                        Matcher.quoteReplacement(
                            values.getOrDefault(token.group(1), token.group()))));
  }

  private static String quote(String text, String mark) {
    return mark + text.replace(mark, mark + mark) + mark;
  }

  /** Whether no plug-in has added any. */
  public static boolean areAllBuiltIn() {
    return ServiceLoader.load(Transform.class).stream().findAny().isEmpty();
  }
}
