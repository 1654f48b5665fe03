package dev.spillway.xml.inspect;

import dev.spillway.xml.decode.Encoding;
import dev.spillway.xml.decode.StrictDecoder;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.option.Repair;
import dev.spillway.xml.option.XmlLimits;
import java.io.IOException;

/** Copies the smallest parts of XML from the cursor to the output: characters, spaces and names. */
final class TextCopier {
  private final CharCursor in;
  private final StringBuilder out;
  private final Rules rules;
  private boolean xml11;

  TextCopier(CharCursor in, StringBuilder out, Rules rules) {
    this.in = in;
    this.out = out;
    this.rules = rules;
  }

  void useVersion11(boolean use) {
    xml11 = use;
  }

  boolean isXml11() {
    return xml11;
  }

  /** Copies the next character, which must not be the end, if XML allows it. */
  void copyCharacter() throws IOException {
    int c = in.peek();
    if (XmlChars.mayBeWritten(c, xml11)) {
      in.copy(1, out);
    } else if (isAtPair()) {
      in.copy(2, out);
    } else {
      if (Character.isSurrogate((char) c) || !rules.verdicts().repairs(Repair.CONTROL_CHARS)) {
        rules.verdicts().fault(forbidden(c));
      }
      in.skip(1);
    }
  }

  /** Passes white space, and says whether there was any. */
  boolean skipSpace() throws IOException {
    boolean any = false;
    for (int c = in.peek();
        XmlChars.isSpace(c) || (xml11 && (c == 0x85 || c == 0x2028));
        c = in.peek()) {
      in.skip(1);
      any = true;
    }
    return any;
  }

  /** Returns the length of the name that starts so far ahead, or 0 if none does. */
  int nameLength(int ahead) throws IOException {
    int length = 0;
    for (int c = in.peek(ahead);
        length == 0 ? XmlChars.isNameStart(c) : XmlChars.isName(c);
        c = in.peek(ahead + length)) {
      length += Character.isHighSurrogate((char) c) && in.peek(ahead + length + 1) >= 0 ? 2 : 1;
      if (length > rules.limits().nameLength()) {
        break;
      }
    }
    return length;
  }

  /** Passes the name at the cursor and returns it; the empty string if there is none. */
  String takeName() throws IOException {
    int length = nameLength(0);
    if (length > rules.limits().nameLength()) {
      throw new XmlFault(
          in.place(),
          "this name is longer than " + rules.limits().nameLength() + " characters",
          XmlLimits.raise("name_length"));
    }
    String name = in.ahead(0, length);
    in.skip(length);
    return name;
  }

  /** Returns the fault for a character that has no business at the cursor. */
  XmlFault unexpected(String where, String remedy) throws IOException {
    int c = in.peek();
    if (c == CharCursor.END) {
      return cutOff(in.place(), where);
    } else if (!XmlChars.mayBeWritten(c, xml11) && !isAtPair()) {
      // The repair is for text: inside markup, it would change what the markup says.
      return Character.isSurrogate((char) c)
          ? forbidden(c)
          : new XmlFault(
              in.place(),
              "the control character " + XmlChars.describe(c) + " is " + where,
              "Remove it.");
    }
    return new XmlFault(in.place(), XmlChars.describe(c) + " is not allowed " + where, remedy);
  }

  static XmlFault cutOff(Place place, String where) {
    return new XmlFault(
        place,
        "the XML ends " + where,
        "The file may be cut off: check that it was written or copied in full.");
  }

  private boolean isAtPair() throws IOException {
    return Character.isHighSurrogate((char) in.peek())
        && Character.isLowSurrogate((char) in.peek(1));
  }

  private XmlFault forbidden(int c) {
    if (!Character.isSurrogate((char) c)) {
      return new XmlFault(
          in.place(),
          "the control character " + XmlChars.describe(c) + " is not allowed in XML",
          "Remove it or load with --repair control-chars.");
    }
    Encoding encoding = rules.encoding();
    return encoding == null
        ? new XmlFault(in.place(), XmlChars.describe(c) + " is half of a surrogate pair", "")
        : encoding.faultAt(in.place(), StrictDecoder.markedByte(c));
  }
}
