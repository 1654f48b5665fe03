package dev.spillway.xml.inspect;

import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.option.XmlLimits;
import java.io.IOException;

/** Copies the markup that is no tag: comments, CDATA, processing instructions and the DOCTYPE. */
final class SectionCopier {
  private static final boolean[] IN_COMMENT = CharCursor.stopsAt("-");
  private static final boolean[] IN_CDATA = CharCursor.stopsAt("]");
  private static final boolean[] IN_INSTRUCTION = CharCursor.stopsAt("?");

  private final CharCursor in;
  private final StringBuilder out;
  private final TextCopier text;
  private final Rules rules;

  SectionCopier(CharCursor in, StringBuilder out, TextCopier text, Rules rules) {
    this.in = in;
    this.out = out;
    this.text = text;
    this.rules = rules;
  }

  /** Unless {@code whole}, copies an empty comment in place of this one, so none is ever held. */
  void copyComment(boolean whole) throws IOException {
    Place place = in.place();
    in.copy(4, out);
    int start = out.length();
    while (!in.isAt("-->")) {
      if (in.peek() == CharCursor.END) {
        throw neverClosed(place, "comment", "-->");
      } else if (in.isAt("--") && in.peek(2) != CharCursor.END) {
        rules
            .verdicts()
            .fault(
                new XmlFault(
                    in.place(), "\"--\" is inside a comment", "Put a space between the hyphens."));
        while (in.isAt("--") && !in.isAt("-->")) {
          in.skip(1);
        }
      } else if (!in.copyPlain(IN_COMMENT, out)) {
        text.copyCharacter();
      }
      if (whole) {
        checkSize(place, "comment");
      } else {
        out.setLength(start);
      }
    }
    in.copy(3, out);
  }

  /**
   * Copies some more of the CDATA section that starts at {@code place}, and says if it has ended.
   */
  boolean copyCdata(Place place, int most) throws IOException {
    while (out.length() < most) {
      if (in.isAt("]]>")) {
        in.copy(3, out);
        return true;
      } else if (in.peek() == CharCursor.END) {
        throw neverClosed(place, "CDATA section", "]]>");
      } else if (in.peek() == ']') {
        copyBrackets();
      } else if (!in.copyPlain(IN_CDATA, out)) {
        text.copyCharacter();
      }
    }
    return false;
  }

  /** A character that a repair removes must not let the brackets before it meet a ">" after it. */
  private void copyBrackets() throws IOException {
    in.copy(1, out);
    if (in.peek() != CharCursor.END && !XmlChars.mayBeWritten(in.peek(), text.isXml11())) {
      out.append("]]><![CDATA[");
    }
  }

  /** Returns the instruction's target. */
  String copyInstruction() throws IOException {
    Place place = in.place();
    in.copy(2, out);
    String target = text.takeName();
    if (target.isEmpty()) {
      throw text.unexpected("after \"<?\"", "If this is only text, write < as &lt;.");
    } else if (target.equalsIgnoreCase("xml")) {
      throw new XmlFault(
          place,
          "an XML declaration may stand only at the very start of a document, in lower case",
          "If documents were joined, check that the one before is complete.");
    } else if (!in.isAt("?>") && !XmlChars.isSpace(in.peek())) {
      throw text.unexpected("after <?" + target, "");
    }
    out.append(target);
    while (!in.isAt("?>")) {
      if (in.peek() == CharCursor.END) {
        throw neverClosed(place, "processing instruction", "?>");
      } else if (!in.copyPlain(IN_INSTRUCTION, out)) {
        text.copyCharacter();
      }
      checkSize(place, "processing instruction");
    }
    in.copy(2, out);
    return target;
  }

  /** Copies a DOCTYPE with its lines as they are. What it declares is for the parser to check. */
  void copyDoctype() throws IOException {
    Place place = in.place();
    in.copy(2, out);
    boolean inSubset = false;
    int quote = 0;
    for (int c; (c = in.peek()) != '>' || inSubset || quote != 0; ) {
      if (c == CharCursor.END) {
        throw neverClosed(place, "DOCTYPE", quote != 0 ? "quote" : inSubset ? "]>" : ">");
      } else if (quote == 0 && in.isAt("<!--")) {
        copyComment(true);
      } else if (quote == 0 && in.isAt("<?")) {
        copyInstruction();
      } else {
        if (quote != 0) {
          quote = c == quote ? 0 : quote;
        } else if (c == '"' || c == '\'') {
          quote = c;
        } else if (c == '[' || c == ']') {
          inSubset = c == '[';
        }
        text.copyCharacter();
      }
      checkSize(place, "DOCTYPE");
    }
    in.copy(1, out);
  }

  private void checkSize(Place place, String what) throws XmlFault {
    if (out.length() > rules.limits().attributeSize()) {
      throw new XmlFault(
          place,
          "this " + what + " is longer than " + rules.limits().attributeSize() + " characters",
          XmlLimits.raise("attribute_size"));
    }
  }

  private static XmlFault neverClosed(Place place, String what, String end) {
    return new XmlFault(
        place,
        "the XML ends inside this " + what,
        "Add the closing " + end + ", or check that the file is not cut off.");
  }
}
