package dev.spillway.xml.inspect;

import dev.spillway.xml.decode.Declaration;
import dev.spillway.xml.event.Locator;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.Refusal;
import dev.spillway.xml.fault.XmlFault;
import java.io.IOException;
import java.io.Reader;
import java.util.Optional;
import java.util.Set;

/**
 * Stands between decoded text and a parser, and hands on only what it has checked.
 *
 * <p>One read returns at most one tag. A parser reads no further than it must, so while it reports
 * a tag, or fails on one, {@link #place} is that tag's place in the original text.
 */
public final class Inspector extends Reader implements Locator {
  /** The target of the processing instruction that stands in for an entity that was left out. */
  public static final String SKIPPED_ENTITY = "spillway-skipped-entity";

  /** How much of a document the text is. */
  public enum Extent {
    DOCUMENT,
    /** What may stand before or after a root element. */
    OUTSIDE_ROOT,
    /** Text and whole elements. */
    CONTENT,
    /** One start tag, whose end tag comes from elsewhere. */
    START_TAG
  }

  /** May refuse a DOCTYPE. */
  @FunctionalInterface
  public interface DoctypeCheck {
    void check(String doctype) throws Refusal;
  }

  private static final int CHUNK = 8192;
  private static final boolean[] IN_TEXT = CharCursor.stopsAt("<&]>");

  private final Reader source;
  private final Extent extent;
  private final Rules rules;
  private final CharCursor in;
  private final StringBuilder out = new StringBuilder();
  private final TextCopier text;
  private final ReferenceCopier references;
  private final TagCopier tags;
  private final SectionCopier sections;
  private int served;
  private Place markup;
  private boolean inCdata;
  private boolean sawRoot;
  private DoctypeCheck doctypeCheck = unused -> {};
  private int beforeDoctype;
  private String doctype = "";
  private Declaration declaration = Declaration.ABSENT;

  /**
   * Creates an inspector of a text that begins at {@code start}.
   *
   * @param outerDepth how many elements are open around the text
   * @param size the length of the text if it is known to be short, so that buffers can be
   */
  public Inspector(
      Reader source, Place start, Extent extent, Rules rules, int outerDepth, long size) {
    this.source = source;
    this.extent = extent;
    this.rules = rules;
    this.markup = start;
    this.in = new CharCursor(source, start, (int) Math.min(CHUNK, size));
    this.text = new TextCopier(in, out, rules);
    this.references = new ReferenceCopier(in, out, text, rules);
    this.tags = new TagCopier(in, out, text, references, rules, outerDepth);
    this.sections = new SectionCopier(in, out, text, rules);
  }

  /** Sets the version of XML, for a text that does not hold its own declaration. */
  public void use(Declaration declared) {
    declaration = declared;
    text.useVersion11(declared.xml11());
    references.useStandalone(declared.standalone());
  }

  /** Sets the entities that the text may refer to, once the parser has read the DTD. */
  public void use(DeclaredEntities entities) {
    references.use(entities);
  }

  /** Sets the prefixes that are declared around the text. */
  public void use(Set<String> prefixes) {
    tags.use(prefixes);
  }

  /** Lets white space stand before the declaration, as a load does. */
  public void passLeadingSpace() throws IOException {
    text.skipSpace();
  }

  /** Has the DOCTYPE looked at before it is handed on. */
  public void onDoctype(DoctypeCheck check) {
    doctypeCheck = check;
  }

  /** How many characters were handed on before the DOCTYPE; lines are kept only inside that. */
  public int handedOnBeforeDoctype() {
    return beforeDoctype;
  }

  /** The DOCTYPE as it was handed on, or the empty string. */
  public String doctype() {
    return doctype;
  }

  /** Where the markup that was last handed on starts. */
  @Override
  public Place place() {
    return markup;
  }

  @Override
  public int read(char[] target, int offset, int length) throws IOException {
    while (served == out.length()) {
      out.setLength(0);
      served = 0;
      if (!step()) {
        return -1;
      } else if (doctype.isEmpty() && !sawRoot) {
        beforeDoctype += out.length();
      }
    }
    int count = Math.min(length, out.length() - served);
    out.getChars(served, served + count, target, offset);
    served += count;
    return count;
  }

  @Override
  public void close() throws IOException {
    source.close();
  }

  /** Copies one piece of markup or some text, and returns false at the end. */
  private boolean step() throws IOException {
    boolean outside =
        !tags.isInsideElement() && (extent == Extent.DOCUMENT || extent == Extent.OUTSIDE_ROOT);
    if (inCdata) {
      inCdata = !sections.copyCdata(markup, CHUNK);
    } else if (in.peek() == CharCursor.END) {
      checkEnd();
      return false;
    } else if (extent == Extent.DOCUMENT && beforeDoctype == 0) {
      copyDeclaration();
    } else if (in.peek() == '<') {
      markup = in.place();
      copyMarkup(outside);
    } else if (!outside) {
      copyText();
    } else if (text.skipSpace()) {
      out.append(' ');
    } else {
      throw text.unexpected(
          sawRoot || extent == Extent.OUTSIDE_ROOT
              ? "outside the root element"
              : "before the root element",
          "XML has only tags and comments there: check that this file is XML, and that nothing was added to it.");
    }
    return true;
  }

  private void copyMarkup(boolean outside) throws IOException {
    if (text.nameLength(1) > 0) {
      if (outside && sawRoot) {
        throw new XmlFault(
            markup,
            "a second root element starts here",
            "A document has one root. Put one element around them; spillway load takes them as they are.");
      }
      sawRoot = true;
      tags.copyStartTag();
    } else if (in.peek(1) == '/') {
      tags.copyEndTag();
    } else if (in.peek(1) == '?') {
      // No parser sees what is outside the root of a split source, to say this.
      if (sections.copyInstruction().contains(":") && extent == Extent.OUTSIDE_ROOT) {
        throw new XmlFault(
            markup, "the target of a processing instruction cannot have a colon", "");
      }
    } else if (in.isAt("<!--")) {
      sections.copyComment(false);
    } else if (in.isAt("<![CDATA[") && !outside) {
      in.copy(9, out);
      inCdata = true;
    } else if (in.isAt("<!DOCTYPE") && outside && !sawRoot && doctype.isEmpty()) {
      sections.copyDoctype();
      doctype = out.toString();
      doctypeCheck.check(doctype);
    } else {
      copyStrayBracket(outside);
    }
  }

  private void copyStrayBracket(boolean outside) throws IOException {
    if (in.isAt("<!DOCTYPE")) {
      throw new XmlFault(
          markup,
          "a DOCTYPE may stand only once, before the root element",
          "If this is HTML inside XML, put it into a CDATA section.");
    } else if (in.isAt("<![CDATA[")) {
      throw new XmlFault(markup, "a CDATA section is outside the root element", "");
    } else if (in.peek(1) == '!') {
      throw new XmlFault(
          markup,
          "\"<!\" starts no comment, CDATA section or DOCTYPE",
          "They are written <!--, <![CDATA[ and <!DOCTYPE. If the file ends here, it is cut off.");
    }
    in.skip(1);
    if (!XmlChars.mayBeWritten(in.peek(), false) || outside) {
      throw text.unexpected("after \"<\"", "A name must follow it.");
    }
    rules.verdicts().fault(new XmlFault(markup, "\"<\" starts no tag", "Write it as &lt;."));
    out.append("&lt;");
  }

  private void copyText() throws IOException {
    for (int c; out.length() < CHUNK && (c = in.peek()) != '<' && c != CharCursor.END; ) {
      if (c == '&') {
        references.copy(false);
      } else if (c == ']' && in.isAt("]]>")) {
        rules
            .verdicts()
            .fault(
                new XmlFault(
                    in.place(),
                    "\"]]>\" ends no CDATA section",
                    "Write it as ]]&gt;. CDATA sections cannot be nested."));
        in.copy(2, out);
      } else if (c == '>') {
        out.append("&gt;"); // So that removing a character can never make a "]]>".
        in.skip(1);
      } else if (!in.copyPlain(IN_TEXT, out)) {
        text.copyCharacter();
      }
    }
  }

  /**
   * Hands on a declaration even if there is none: in looking for one, a parser would read past a
   * tag.
   */
  private void copyDeclaration() throws IOException {
    if (in.isAt("<?xml") && XmlChars.isSpace(in.peek(5))) {
      int length = 5;
      while (length < CHUNK && in.peek(length) != CharCursor.END && in.peek(length - 1) != '>') {
        length++;
      }
      use(Declaration.parse(in.ahead(0, length), in.place()));
      in.skip(length);
    }
    out.append(declaration.withoutEncoding());
  }

  private void checkEnd() throws XmlFault {
    Optional<OpenElements.Open> open = tags.innermost();
    if (open.isPresent() && extent != Extent.START_TAG) {
      throw OpenElements.cutOff(open.get(), in.place());
    } else if (extent == Extent.DOCUMENT && !sawRoot) {
      throw noRoot(in.place());
    }
  }

  /** The fault of a document that ends at {@code place} with no element in it. */
  public static XmlFault noRoot(Place place) {
    return TextCopier.cutOff(place, "before its root element");
  }
}
