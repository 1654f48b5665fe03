package dev.spillway.ingest.mapping.path;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Phrases;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the steps of a path. */
final class PathParser {
  private static final String NAME =
      "[^\\s/\\[\\]@:=*'\"()|,<>!+$.0-9-][^\\s/\\[\\]@:=*'\"()|,<>!+$]*";
  private static final Pattern NAME_TEST =
      Pattern.compile("(?:(" + NAME + "):)?(" + NAME + "|\\*)");
  private static final Pattern POSITION = Pattern.compile("\\[\\s*([1-9][0-9]{0,8})\\s*]");
  private static final Pattern TEST_START = Pattern.compile("\\[\\s*(@?)");
  private static final Pattern TEST_END =
      Pattern.compile("\\s*(?:(!?)=\\s*(?:'([^']*)'|\"([^\"]*)\")\\s*)?]");
  private static final Pattern NOT_START = Pattern.compile("\\[\\s*not\\(\\s*self::");
  private static final Pattern NOT_NEXT = Pattern.compile("\\s*\\|\\s*self::");
  private static final Pattern NOT_END = Pattern.compile("\\s*\\)\\s*]");
  private static final Pattern PARENT = Pattern.compile("\\.\\.(?=/|$)");
  private static final Pattern SELF = Pattern.compile("\\.(?=/|$)");
  private static final Pattern SEPARATOR = Pattern.compile("//?");
  private static final Pattern AT = Pattern.compile("@");

  private final String text;
  private final Map<String, String> namespaces;
  private final Matcher matcher;
  private int position;

  private PathParser(String text, Map<String, String> namespaces) {
    this.text = text;
    this.namespaces = namespaces;
    this.matcher = AT.matcher(text);
  }

  static List<Step> parse(String text, Map<String, String> namespaces) throws BadPath {
    return new PathParser(text, namespaces).steps();
  }

  private List<Step> steps() throws BadPath {
    List<Step> steps = new ArrayList<>();
    boolean anyDepth = take(SEPARATOR) && matcher.group().length() == 2;
    while (true) {
      if (!anyDepth && take(PARENT)) {
        steps.add(Step.PARENT);
      } else if (anyDepth || !take(SELF)) {
        steps.add(step(anyDepth));
      }
      if (position == text.length()) {
        return List.copyOf(steps);
      } else if (!take(SEPARATOR)) {
        throw unreadable();
      } else if (!steps.isEmpty() && steps.get(steps.size() - 1).attribute()) {
        throw new BadPath(text, "goes on after an attribute");
      }
      anyDepth = matcher.group().length() == 2;
    }
  }

  private Step step(boolean anyDepth) throws BadPath {
    boolean attribute = take(AT);
    NameTest name = name();
    List<Condition> conditions = new ArrayList<>();
    while (!attribute && text.startsWith("[", position)) {
      conditions.add(condition());
    }
    return new Step(anyDepth, attribute, name, List.copyOf(conditions));
  }

  private Condition condition() throws BadPath {
    if (take(POSITION)) {
      return new Condition.Position(Integer.parseInt(matcher.group(1)));
    } else if (take(NOT_START)) {
      List<NameTest> names = new ArrayList<>();
      do {
        names.add(name());
      } while (take(NOT_NEXT));
      if (take(NOT_END)) {
        return new Condition.IsNot(List.copyOf(names));
      }
    } else if (take(TEST_START)) {
      boolean attribute = !matcher.group(1).isEmpty();
      NameTest name = name();
      if (take(TEST_END)) {
        String value = matcher.group(2) != null ? matcher.group(2) : matcher.group(3);
        boolean differs = "!".equals(matcher.group(1));
        return attribute
            ? new Condition.HasAttribute(name, value, differs)
            : new Condition.HasChild(name, value, differs);
      }
    }
    throw unreadable();
  }

  private NameTest name() throws BadPath {
    if (!take(NAME_TEST)) {
      throw unreadable();
    }
    String prefix = requireNonNullElse(matcher.group(1), "");
    return new NameTest(
        prefix, prefix.isEmpty() ? null : namespaces.get(prefix), matcher.group(2).intern());
  }

  private boolean take(Pattern pattern) {
    boolean found = matcher.usePattern(pattern).region(position, text.length()).lookingAt();
    position = found ? matcher.end() : position;
    return found;
  }

  private BadPath unreadable() {
    String rest = text.substring(position);
    String remedy;
    if (text.endsWith("text()")) {
      remedy = "Leave out text(): an element's value is its text.";
    } else {
      remedy =
          "A path is made of names, @name, *, ., .., //, [2], [@a='v'], [@a!='v'] and [child='v'].";
    }
    return new BadPath(
        text,
        (rest.isEmpty() ? "ends too early" : "cannot be read at " + Phrases.quote(rest))
            + "\n"
            + remedy);
  }
}
