package dev.spillway.xml.inspect;

import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.inspect.OpenElements.Open;
import dev.spillway.xml.option.XmlLimits;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Copies start and end tags, and keeps track of the open elements. */
final class TagCopier {
  private static final boolean[] IN_VALUE = CharCursor.stopsAt("<&\"'");

  private final CharCursor in;
  private final StringBuilder out;
  private final TextCopier text;
  private final ReferenceCopier references;
  private final Rules rules;
  private final int outerDepth;
  private final List<Open> open = new ArrayList<>();
  private final Prefixes prefixes = new Prefixes();
  private boolean lastWasStart;
  private long addedByEntities;

  TagCopier(
      CharCursor in,
      StringBuilder out,
      TextCopier text,
      ReferenceCopier references,
      Rules rules,
      int outerDepth) {
    this.in = in;
    this.out = out;
    this.text = text;
    this.references = references;
    this.rules = rules;
    this.outerDepth = outerDepth;
  }

  void use(Set<String> around) {
    prefixes.use(around);
  }

  Optional<Open> innermost() {
    return open.isEmpty() ? Optional.empty() : Optional.of(open.get(open.size() - 1));
  }

  boolean isInsideElement() {
    return !open.isEmpty();
  }

  void copyStartTag() throws IOException {
    Place place = in.place();
    if (outerDepth + open.size() >= rules.limits().depth()) {
      throw new XmlFault(
          place,
          "elements are nested more than " + rules.limits().depth() + " deep",
          XmlLimits.raise("depth"));
    }
    in.skip(1);
    String name = text.takeName();
    out.append('<').append(name);
    addedByEntities = 0;
    prefixes.startTag(name, open.size());
    copyAttributes(name, place);
    lastWasStart = out.charAt(out.length() - 2) != '/';
    out.insert(out.length() - (lastWasStart ? 1 : 2), prefixes.endTag(rules.verdicts()));
    if (lastWasStart) {
      open.add(new Open(name, place));
    }
  }

  void copyEndTag() throws IOException {
    Place place = in.place();
    in.skip(2);
    String name = text.takeName();
    text.skipSpace();
    if (name.isEmpty() || in.peek() != '>') {
      throw in.peek() == '<'
          ? new XmlFault(place, "the end tag </" + name + " has no \">\"", "Add it.")
          : text.unexpected("inside the end tag </" + name + ">", "");
    }
    in.skip(1);
    int keep = OpenElements.find(open, name);
    if (keep < 0 || keep < open.size() - 1) {
      rules.verdicts().fault(OpenElements.mismatch(open, name, place));
    }
    if (keep < 0) {
      keep = lastWasStart ? open.size() - 1 : open.size();
    }
    while (open.size() > keep) {
      out.append("</").append(open.remove(open.size() - 1).name()).append('>');
    }
    lastWasStart = false;
  }

  /** Copies up to the end of the tag, and that too. */
  private void copyAttributes(String element, Place tag) throws IOException {
    for (int count = 1; ; count++) {
      text.skipSpace();
      if (in.peek() == '>' || in.isAt("/>")) {
        in.copy(in.peek() == '>' ? 1 : 2, out);
        return;
      } else if (in.peek() == '<') {
        rules
            .verdicts()
            .fault(
                new XmlFault(
                    tag,
                    "the tag <" + element + " has no \">\"",
                    "Add it; if this is only text, write < as &lt;."));
        out.append('>');
        return;
      } else if (count > rules.limits().attributes()) {
        throw new XmlFault(
            tag,
            "<" + element + "> has more than " + rules.limits().attributes() + " attributes",
            XmlLimits.raise("attributes"));
      }
      Place place = in.place();
      String name = text.takeName();
      if (name.isEmpty()) {
        throw text.unexpected(
            "inside the tag <" + element + ">", "If this is only text, write < as &lt;.");
      }
      passEqualsSign(element, name, place);
      out.append(' ').append(name).append('=');
      prefixes.note(name);
      int quote = out.length();
      if (!copyValue(name, tag)) {
        return;
      } else if (references.subset().trims(element, name)) {
        out.replace(
            quote + 1,
            out.length() - 1,
            out.substring(quote + 1, out.length() - 1).strip().replaceAll("\\s+", " "));
      }
    }
  }

  private void passEqualsSign(String element, String name, Place place) throws IOException {
    text.skipSpace();
    boolean hasSign = in.peek() == '=';
    if (hasSign) {
      in.skip(1);
      text.skipSpace();
    }
    int c = in.peek();
    if (!XmlChars.mayBeWritten(c, false)) {
      throw text.unexpected("inside the tag <" + element + ">", "");
    } else if (!hasSign) {
      throw new XmlFault(
          place,
          "the attribute " + name + " has no value",
          "Write it as " + name + "=\"...\"; if this is only text, write < as &lt;.");
    } else if (c != '"' && c != '\'') {
      throw new XmlFault(
          in.place(),
          "the value of " + name + " is not in quotes",
          c < 0x80
              ? "Write it as " + name + "=\"...\"."
              : "Use straight quotes, as in " + name + "=\"...\".");
    }
  }

  /** Returns false if the value ran past the end of its tag, which has then been closed. */
  private boolean copyValue(String name, Place tag) throws IOException {
    Place place = in.place();
    int quote = in.peek();
    in.copy(1, out);
    int start = out.length();
    for (int c; (c = in.peek()) != quote; ) {
      if (c == CharCursor.END) {
        throw new XmlFault(
            place,
            "the XML ends inside the value of " + name,
            "Add the closing quote, or check that the file is not cut off.");
      } else if (c == '<' && out.indexOf(">", start) >= 0) {
        rules.verdicts().fault(unclosedQuote(name, place));
        int end = out.indexOf(">", start);
        boolean empty = out.charAt(end - 1) == '/';
        out.setLength(empty ? end - 1 : end);
        out.append((char) quote).append(empty ? "/>" : ">");
        return false;
      } else if (c == '<') {
        rules
            .verdicts()
            .fault(
                new XmlFault(
                    in.place(),
                    "\"<\" is inside the value of " + name,
                    "Write it as &lt; or, if the value should have ended, add the closing quote."));
        out.append("&lt;");
        in.skip(1);
      } else if (c == '&') {
        addedByEntities += references.copy(true);
      } else if (!in.copyPlain(IN_VALUE, out)) {
        text.copyCharacter();
      }
      if (out.length() + addedByEntities > rules.limits().attributeSize()) {
        throw new XmlFault(
            tag,
            "the attributes of this element are longer than "
                + rules.limits().attributeSize()
                + " characters",
            XmlLimits.raise("attribute_size"));
      }
    }
    in.copy(1, out);
    checkWhatFollows(name, place, start);
    return true;
  }

  /**
   * A value that is followed by neither a space nor the tag's end did not end where it was meant
   * to.
   */
  private void checkWhatFollows(String name, Place quote, int start) throws IOException {
    int c = in.peek();
    boolean lineEnd = text.isXml11() && (c == 0x85 || c == 0x2028);
    if (c <= ' ' || c == '>' || c == '/' || c == '<' || lineEnd) {
      return;
    }
    int length = text.nameLength(0);
    if (out.charAt(out.length() - 2) == '=' || out.indexOf(">", start) >= 0) {
      throw unclosedQuote(name, quote);
    } else if (length > 0 && in.peek(length) == '=') {
      rules
          .verdicts()
          .fault(
              new XmlFault(
                  in.place(),
                  "there is no space after the value of " + name,
                  "Put one between the attributes."));
    } else {
      throw text.unexpected(
          "after the value of " + name, "A quote inside a value is written as &quot; or &apos;.");
    }
  }

  private static XmlFault unclosedQuote(String name, Place quote) {
    return new XmlFault(
        quote,
        "the quote that opens the value of " + name + " is never closed",
        "Add the closing quote.");
  }
}
