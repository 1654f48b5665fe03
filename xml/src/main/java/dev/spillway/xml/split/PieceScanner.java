package dev.spillway.xml.split;

import static dev.spillway.xml.split.ByteWindow.END;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.xml.event.Name;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.inspect.XmlChars;
import dev.spillway.xml.option.ReadOptions;
import dev.spillway.xml.option.Repair;
import dev.spillway.xml.option.XmlLimits;
import java.io.IOException;

/**
 * Cuts bytes into pieces of markup and text without parsing them. For well-formed XML every cut is
 * exact. Damaged XML is cut where its author most likely meant, and left for the parser to refuse.
 */
final class PieceScanner {
  /** What a piece is. */
  enum Piece {
    START_TAG,
    EMPTY_TAG,
    END_TAG,
    SPACE,
    /** Text or CDATA. */
    TEXT,
    /** A comment, a processing instruction, or a "<" that starts nothing. */
    OTHER,
    /** That of a document which was joined on. */
    BYTE_ORDER_MARK,
    DECLARATION,
    DOCTYPE,
    END
  }

  private static final byte[] COMMENT = ascii("<!--");
  private static final byte[] COMMENT_END = ascii("-->");
  private static final byte[] CDATA = ascii("<![CDATA[");
  private static final byte[] CDATA_END = ascii("]]>");
  private static final byte[] INSTRUCTION_END = ascii("?>");
  private static final byte[] DECLARATION = ascii("<?xml");
  private static final byte[] DOCTYPE = ascii("<!DOCTYPE");
  private static final byte[] LOWER_DOCTYPE = ascii("<!doctype");
  private static final byte[] ENTITY = ascii("<!ENTITY");
  private static final byte[] BYTE_ORDER_MARK = "\uFEFF".getBytes(UTF_8);

  /** Enough to show a fault that ends the reading anyway. */
  private static final int GLIMPSE = 200;

  /** A record in memory takes at least this many bytes for each of its tags. */
  private static final int BYTES_A_TAG = 8;

  private final ByteWindow in;
  private final XmlLimits limits;
  private final boolean repairsDoctype;
  private byte[] name = new byte[0];
  private boolean closedProperly;

  PieceScanner(ByteWindow in, ReadOptions options) {
    this.in = in;
    this.limits = options.limits();
    this.repairsDoctype = options.repairs().contains(Repair.DOCTYPE);
  }

  /** The name in the current tag. A name that comes twice in a row gives the same array. */
  byte[] name() {
    return name;
  }

  /** Whether the current end tag is well-formed, apart from its name. */
  boolean endTagIsWhole() {
    return closedProperly;
  }

  /** Makes the next piece the window's current one. */
  Piece next(boolean outsideRoot) throws IOException {
    in.beginPiece();
    int c = in.peek(0);
    if (c == END) {
      return Piece.END;
    } else if (c != '<') {
      return text(outsideRoot);
    } else if (startsName(in.peek(1))) {
      takeName(1);
      return skipRestOfStartTag() ? Piece.EMPTY_TAG : Piece.START_TAG;
    } else if (in.peek(1) == '/') {
      takeName(2);
      skipRestOfEndTag();
      return Piece.END_TAG;
    } else if (in.isAt(0, DECLARATION) && XmlChars.isSpace(in.peek(DECLARATION.length))) {
      skipUpTo('>');
      return Piece.DECLARATION;
    } else if (in.isAt(0, DOCTYPE) || (outsideRoot && in.isAt(0, LOWER_DOCTYPE))) {
      if (repairsDoctype && outsideRoot) {
        skipUpToRoot();
      } else {
        skipDoctype();
      }
      return Piece.DOCTYPE;
    }
    Piece piece = in.isAt(0, CDATA) ? Piece.TEXT : Piece.OTHER;
    if (skipSection().isEmpty()) {
      skipUpTo('\n');
    }
    return piece;
  }

  /**
   * Extends the current start tag to the end of its element, by counting its own name alone, so
   * that other damage inside costs only this element.
   *
   * @throws XmlFault if the source ends first
   */
  void extendToEndOfElement(Name element) throws IOException {
    byte[] own = name;
    int first = own[0] & 0xFF;
    long tagsLeft = limits.recordSize() / BYTES_A_TAG;
    long closed = 0;
    String openSection = "";
    for (long open = 1; in.seek('<'); ) {
      int c = in.peek(1);
      if (c == '/' && in.peek(2) == first && isAtName(2, own)) {
        in.skip(2 + own.length);
        skipRestOfEndTag();
        if (!closedProperly && in.peek(0) == END) {
          break;
        } else if (--open == 0) {
          return;
        }
        closed++;
      } else if (c == first && isAtName(1, own)) {
        in.skip(1 + own.length);
        open += skipRestOfStartTag() ? 0 : 1;
      } else if (c == '!' || c == '?') {
        String section = skipSection();
        openSection = closedProperly ? "" : section;
        in.skip(section.isEmpty() ? 1 : 0);
        continue;
      } else {
        in.skip(1);
      }
      if (--tagsLeft < 0) {
        in.keepNoMore();
      }
    }
    throw neverEnds(element.qName().replaceAll("\\p{Cc}", "?"), closed, openSection);
  }

  private XmlFault neverEnds(String element, long closedInside, String openSection) {
    if (!openSection.isEmpty()) {
      return new XmlFault(
          in.place(),
          "the file ends inside a " + openSection + " in this <" + element + ">",
          "Close the " + openSection + ", or check that the file is not cut off.");
    } else if (closedInside > 0) {
      return new XmlFault(
          in.place(),
          "this <" + element + "> is never closed: the file ends inside it",
          "Add its </" + element + ">, or check that the file is not cut off.");
    }
    return new XmlFault(
        in.place(),
        "the file ends inside this <" + element + ">",
        "It may be cut off: check that it was written or copied in full.");
  }

  private Piece text(boolean outsideRoot) throws IOException {
    if (outsideRoot && in.isAt(0, BYTE_ORDER_MARK)) {
      in.skip(BYTE_ORDER_MARK.length);
      return Piece.BYTE_ORDER_MARK;
    }
    while (XmlChars.isSpace(in.peek(0))) {
      in.skip(1);
    }
    if (in.peek(0) == '<' || in.peek(0) == END || (outsideRoot && in.length() > 0)) {
      return Piece.SPACE;
    } else if (outsideRoot) {
      skipUpTo('\n');
    } else {
      in.seek('<');
    }
    return Piece.TEXT;
  }

  /** Passes a comment, CDATA or instruction and says which; passes nothing if none starts here. */
  private String skipSection() throws IOException {
    if (in.isAt(0, COMMENT)) {
      in.skip(COMMENT.length);
      closedProperly = in.skipPast(COMMENT_END);
      return "comment";
    } else if (in.isAt(0, CDATA)) {
      in.skip(CDATA.length);
      closedProperly = in.skipPast(CDATA_END);
      return "CDATA section";
    } else if (in.peek(1) == '?' && startsName(in.peek(2))) {
      in.skip(2);
      closedProperly = in.skipPast(INSTRUCTION_END);
      return "processing instruction";
    }
    return "";
  }

  /** Passes the attributes and the end of a start tag, and says whether the tag closes itself. */
  private boolean skipRestOfStartTag() throws IOException {
    int last = 0;
    for (int c; (c = in.peek(0)) != END && c != '<'; ) {
      in.skip(1);
      if (c == '>') {
        return last == '/';
      } else if ((c == '"' || c == '\'') && last == '=') {
        int tagEnd = skipValue(c);
        if (tagEnd != 0) {
          in.endDamagedTag();
          return tagEnd == '/';
        }
      }
      last = XmlChars.isSpace(c) ? last : c;
    }
    in.endDamagedTag();
    return last == '/';
  }

  /**
   * Passes a quoted value and returns 0. If the value holds a ">" and then a "<", its closing quote
   * is taken to be missing: this stops at the "<", and returns the byte before that ">". A "<" that
   * comes first is a stray one inside the value.
   */
  private int skipValue(int quote) throws IOException {
    int beforeTagEnd = 0;
    boolean holdsMarkup = false;
    for (int last = quote, c; (c = in.peek(0)) != END; last = c) {
      if (c == '<' && beforeTagEnd != 0) {
        return beforeTagEnd;
      }
      in.skip(1);
      if (c == quote) {
        break;
      } else if (c == '<') {
        holdsMarkup = true;
      } else if (c == '>' && beforeTagEnd == 0 && !holdsMarkup) {
        beforeTagEnd = Math.max(1, last);
      }
    }
    return 0;
  }

  private void skipRestOfEndTag() throws IOException {
    closedProperly = true;
    int c;
    while ((c = in.peek(0)) != END && c != '<' && c != '>') {
      closedProperly &= XmlChars.isSpace(c);
      in.skip(1);
    }
    closedProperly &= c == '>';
    if (c == '>') {
      in.skip(1);
    } else {
      in.endDamagedTag();
    }
  }

  private void skipDoctype() throws IOException {
    boolean inSubset = false;
    in.skip(DOCTYPE.length);
    for (int c; (c = in.peek(0)) != END; ) {
      if (c == '<' && !skipSection().isEmpty()) {
        continue;
      }
      in.skip(1);
      if (c == '"' || c == '\'') {
        in.skip(in.seek(c) ? 1 : 0);
      } else if (c == '[' || c == ']') {
        inSubset = c == '[';
      } else if (c == '>' && !inSubset) {
        return;
      }
    }
  }

  /**
   * Passes a DOCTYPE whose quotes and brackets cannot be trusted, and what follows up to the first
   * tag. Only an entity's value may have a tag in it.
   */
  private void skipUpToRoot() throws IOException {
    boolean inEntity = false;
    for (int c; (c = in.peek(0)) != END && (c != '<' || !startsName(in.peek(1))); ) {
      if (c == '<' && !skipSection().isEmpty()) {
        continue;
      }
      inEntity = c == '<' ? in.isAt(0, ENTITY) : inEntity && c != '>';
      in.skip(inEntity && (c == '"' || c == '\'') ? lengthOfValue(c) : 1);
    }
  }

  /** The length of the quoted text at the cursor if it ends a declaration, and else 1. */
  private int lengthOfValue(int quote) throws IOException {
    int end = 1;
    while (in.peek(end) != quote && in.peek(end) != END && end < limits.attributeSize()) {
      end++;
    }
    int after = end + 1;
    while (XmlChars.isSpace(in.peek(after)) && after - end < GLIMPSE) {
      after++;
    }
    int next = after + 1;
    while (XmlChars.isSpace(in.peek(next)) && next - after < GLIMPSE) {
      next++;
    }
    boolean inDoctype = in.peek(next) == ']' || in.peek(next) == '%' || in.peek(next) == '<';
    return in.peek(end) == quote && in.peek(after) == '>' && inDoctype ? end + 1 : 1;
  }

  /** Passes a glimpse of the source, which ends early after the given character. */
  private void skipUpTo(int last) throws IOException {
    for (int c = 0; c != last && in.length() < GLIMPSE && (c = in.peek(0)) != END; ) {
      in.skip(1);
    }
  }

  private void takeName(int ahead) throws IOException {
    if (!isAtName(ahead, name)) {
      int end = ahead;
      // A name that is cut short here is still too long for the parser.
      while (!endsName(in.peek(end)) && end - ahead < 4 * (limits.nameLength() + 1)) {
        end++;
      }
      name = in.ahead(ahead, end);
    }
    in.skip(ahead + name.length);
  }

  private boolean isAtName(int ahead, byte[] wanted) throws IOException {
    return in.isAt(ahead, wanted) && endsName(in.peek(ahead + wanted.length));
  }

  private static boolean startsName(int c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == ':' || c >= 0x80;
  }

  private static boolean endsName(int c) {
    return c <= ' ' || c == '>' || c == '/' || c == '<';
  }

  private static byte[] ascii(String text) {
    return text.getBytes(US_ASCII);
  }
}
