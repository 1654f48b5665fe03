package dev.spillway.xml.inspect;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.xml.fault.Refusal;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What the declarations inside a DOCTYPE say, where Woodstox does not go by it. */
public final class InternalSubset {

  private static final String LITERAL = "\"[^\"]*+\"|'[^']*+'";
  private static final Pattern PART =
      Pattern.compile(
          "(?s)<!--.*?-->|<\\?.*?\\?>|"
              + LITERAL
              + "|(?<reference>%[^\\s;%]++;)|<!(?<kind>ENTITY|ATTLIST|ELEMENT|NOTATION)(?<body>(?:[^\"'>]++|"
              + LITERAL
              + ")*+)>");
  private static final Pattern ENTITY = Pattern.compile("\\s++([^\\s%]++)\\s++(" + LITERAL + ")?");
  private static final Pattern REFERENCE =
      Pattern.compile("&(?!(?:amp|lt|gt|quot|apos);)([^#&;\\s]++);");
  private static final Pattern NAMESPACE =
      Pattern.compile(LITERAL + "|\\s(xmlns(?::\\S++)?)\\s++(?!CDATA)");

  public static final InternalSubset NONE = new InternalSubset("");

  private final Map<String, String> entities = new HashMap<>();
  private final Set<String> checked = new HashSet<>();
  private final Set<List<String>> tokenized = new HashSet<>();
  private boolean hasParameterReference;
  private String usedTooEarly = "";

  /**
   * Reads a whole DOCTYPE, or what is between its brackets. What is malformed is left to the
   * parser.
   */
  public InternalSubset(String text) {
    for (Matcher part = PART.matcher(text); part.find(); ) {
      hasParameterReference |= part.group("reference") != null;
      if ("ENTITY".equals(part.group("kind"))) {
        Matcher entity = ENTITY.matcher(part.group("body"));
        if (entity.lookingAt()) {
          entities.putIfAbsent(entity.group(1), requireNonNullElse(entity.group(2), ""));
        }
      } else if ("ATTLIST".equals(part.group("kind"))) {
        readAttributes(part.group("body"));
      }
    }
  }

  /** Woodstox would leave such an entity out of the default, without a word. */
  public void checkDefaults() throws Refusal {
    if (!usedTooEarly.isEmpty()) {
      throw new Refusal(
          "an attribute's default has the entity &"
              + usedTooEarly
              + "; which is not declared before it",
          "Put the entity's declaration before the ATTLIST.");
    }
  }

  /** Whether it refers to a parameter entity, which makes an undeclared entity merely invalid. */
  boolean hasParameterReference() {
    return hasParameterReference;
  }

  /** Whether a namespace declaration has a type whose values lose the spaces around them. */
  boolean trims(String element, String declaration) {
    return !tokenized.isEmpty() && tokenized.contains(List.of(element, declaration));
  }

  private void readAttributes(String list) {
    String element = list.strip().split("\\s", 2)[0];
    NAMESPACE
        .matcher(list)
        .results()
        .filter(found -> found.group(1) != null)
        .forEach(found -> tokenized.add(List.of(element, found.group(1))));
    // A parameter entity may have declared anything.
    Deque<String> texts = new ArrayDeque<>(hasParameterReference ? List.of() : List.of(list));
    while (!texts.isEmpty() && usedTooEarly.isEmpty()) {
      for (Matcher reference = REFERENCE.matcher(texts.pop()); reference.find(); ) {
        String text = entities.get(reference.group(1));
        if (text == null) {
          usedTooEarly = reference.group(1);
        } else if (checked.add(reference.group(1))) {
          texts.push(text);
        }
      }
    }
  }
}
