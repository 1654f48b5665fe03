package dev.spillway.xml.inspect;

import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.option.Repair;
import dev.spillway.xml.option.XmlLimits;
import java.io.IOException;
import java.util.Set;
import org.jsoup.nodes.Entities;

/** Copies what starts with an ampersand. */
final class ReferenceCopier {
  private static final Set<String> PREDEFINED = Set.of("amp", "lt", "gt", "quot", "apos");
  private static final int MOST_DIGITS = 1000;

  private final CharCursor in;
  private final StringBuilder out;
  private final TextCopier text;
  private final Rules rules;
  private DeclaredEntities declared = DeclaredEntities.NONE;
  private boolean standalone;
  private long expanded;

  ReferenceCopier(CharCursor in, StringBuilder out, TextCopier text, Rules rules) {
    this.in = in;
    this.out = out;
    this.text = text;
    this.rules = rules;
  }

  void useStandalone(boolean declares) {
    standalone = declares;
  }

  InternalSubset subset() {
    return declared.subset();
  }

  void use(DeclaredEntities entities) {
    declared = entities;
  }

  /** Copies the reference at the cursor, and returns how much its entity adds. */
  long copy(boolean inAttribute) throws IOException {
    if (in.peek(1) == '#') {
      copyNumeric();
      return 0;
    }
    int length = text.nameLength(1);
    if (length == 0 || in.peek(1 + length) != ';') {
      copyBareAmpersand(in.peek(1 + length) == CharCursor.END);
      return 0;
    }
    String name = in.ahead(1, 1 + length);
    long cost = 0;
    if (PREDEFINED.contains(name)) {
      in.copy(length + 2, out);
    } else if (declared.isInternal(name)) {
      cost = charge(name);
      in.copy(length + 2, out);
    } else if (declared.isExternal(name)) {
      copyExternal(name, inAttribute);
    } else {
      copyUndeclared(name, inAttribute);
    }
    return cost;
  }

  private long charge(String name) throws XmlFault {
    long cost = declared.cost(name);
    expanded += cost;
    if (expanded > XmlLimits.FREE_EXPANSION + in.passed() * rules.limits().entityRatio()) {
      throw new XmlFault(
          in.place(),
          "with &"
              + name
              + "; the entities expand to more than "
              + rules.limits().entityRatio()
              + " times the XML that holds them",
          XmlLimits.raise("entity_ratio"));
    }
    return cost;
  }

  private void copyExternal(String name, boolean inAttribute) throws IOException {
    if (rules.externalEntities() || inAttribute) {
      in.copy(name.length() + 2, out); // In an attribute it is malformed, which the parser says.
    } else {
      leaveOut(
          name,
          true,
          new XmlFault(
              in.place(),
              "&" + name + "; is an external entity, and those are not read",
              "If you trust the file, turn on the setting xml.external_entities."));
    }
  }

  private void copyUndeclared(String name, boolean inAttribute) throws IOException {
    String html = Entities.getByName(name);
    if (!html.isEmpty() && rules.verdicts().repairs(Repair.HTML_ENTITIES)) {
      html.codePoints().forEach(c -> out.append("&#").append(c).append(';'));
      in.skip(name.length() + 2);
      return;
    }
    boolean mayBeDeclared = !declared.unread().isEmpty();
    if (html.isEmpty() && !mayBeDeclared && rules.verdicts().repairs(Repair.AMPERSANDS)) {
      escapeAmpersand();
      return;
    }
    String remedy;
    if (mayBeDeclared) {
      remedy =
          "Put the DTD "
              + declared.unread()
              + " beside the file"
              + (html.isEmpty() ? "." : ", or load with --repair html-entities.");
    } else if (html.isEmpty()) {
      remedy = "Declare it; if it is only text, write & as &amp; or load with --repair ampersands.";
    } else {
      remedy =
          "It is HTML's: write it as &#"
              + html.codePointAt(0)
              + "; or load with --repair html-entities.";
    }
    leaveOut(
        name,
        (mayBeDeclared || (subset().hasParameterReference() && !standalone)) && !inAttribute,
        new XmlFault(in.place(), "the entity &" + name + "; is not declared", remedy));
  }

  private void leaveOut(String name, boolean maySkip, XmlFault why) throws XmlFault {
    if (maySkip && rules.verdicts().skips(name, why)) {
      out.append("<?").append(Inspector.SKIPPED_ENTITY).append(' ').append(name).append("?>");
    } else {
      rules.verdicts().fault(why);
    }
    in.skip(name.length() + 2);
  }

  /**
   * A character reference that starts so far ahead, up to where its ";" should be. The value is -1
   * if it has no digit.
   */
  private record Numeric(int value, int end) {}

  private Numeric numericAt(int ahead) throws IOException {
    int radix = in.peek(ahead + 2) == 'x' ? 16 : 10;
    int first = ahead + (radix == 16 ? 3 : 2);
    int end = first;
    int value = 0;
    for (int c;
        end < ahead + MOST_DIGITS && (c = in.peek(end)) < 0x80 && Character.digit(c, radix) >= 0;
        end++) {
      value = Math.min(value * radix + Character.digit(c, radix), Character.MAX_CODE_POINT + 1);
    }
    return new Numeric(end == first ? -1 : value, end);
  }

  /**
   * Deals with a reference to a high surrogate if one to a low surrogate follows, and says whether
   * it did.
   */
  private boolean copyPair(Numeric high) throws IOException {
    Numeric low =
        in.peek(high.end() + 1) == '&' && in.peek(high.end() + 2) == '#'
            ? numericAt(high.end() + 1)
            : high;
    if (high.value() >> 10 != Character.MIN_HIGH_SURROGATE >> 10
        || low.value() >> 10 != Character.MIN_LOW_SURROGATE >> 10
        || in.peek(low.end()) != ';') {
      return false;
    }
    String whole =
        "&#x%X;".formatted(Character.toCodePoint((char) high.value(), (char) low.value()));
    if (!rules.verdicts().repairs(Repair.SURROGATES)) {
      rules
          .verdicts()
          .fault(
              new XmlFault(
                  in.place(),
                  "these two references are each half of a surrogate pair",
                  "Write the character as " + whole + " or load with --repair surrogates."));
    }
    out.append(whole);
    in.skip(low.end() + 1);
    return true;
  }

  private void copyNumeric() throws IOException {
    Numeric reference = numericAt(0);
    int value = reference.value();
    int end = reference.end();
    if (value < 0 || in.peek(end) != ';') {
      copyBareAmpersand(in.peek(end) == CharCursor.END);
    } else if (XmlChars.mayBeReferenced(value, text.isXml11())) {
      in.copy(end + 1, out);
    } else if (!copyPair(reference)) {
      String written = end < 20 ? in.ahead(0, end + 1) : "this reference";
      if (value > Character.MAX_CODE_POINT) {
        rules.verdicts().fault(new XmlFault(in.place(), written + " is no Unicode character", ""));
      } else if (Character.isSurrogate((char) value)) {
        rules
            .verdicts()
            .fault(
                new XmlFault(
                    in.place(),
                    written + " is half of a surrogate pair",
                    "Write the whole character as one reference, as in &#x1F642;."));
      } else if (!rules.verdicts().repairs(Repair.CONTROL_CHARS)) {
        rules
            .verdicts()
            .fault(
                new XmlFault(
                    in.place(),
                    written + " stands for a control character that XML does not allow",
                    "Remove it or load with --repair control-chars."));
      }
      in.skip(end + 1);
    }
  }

  private void copyBareAmpersand(boolean atEnd) throws XmlFault {
    if (!rules.verdicts().repairs(Repair.AMPERSANDS)) {
      rules
          .verdicts()
          .fault(
              new XmlFault(
                  in.place(),
                  "\"&\" starts no entity reference" + (atEnd ? " before the text ends" : ""),
                  "Write it as &amp; or load with --repair ampersands."));
    }
    escapeAmpersand();
  }

  private void escapeAmpersand() {
    out.append("&amp;");
    in.skip(1);
  }
}
