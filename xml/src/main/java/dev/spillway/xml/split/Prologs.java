package dev.spillway.xml.split;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.xml.decode.Declaration;
import dev.spillway.xml.decode.Encoding;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.inspect.Inspector;
import dev.spillway.xml.parse.Fragment;
import dev.spillway.xml.parse.FragmentParser;
import dev.spillway.xml.parse.Prolog;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;

/** Follows what stands between the root elements of a source, which may hold several documents. */
final class Prologs {
  /** What was last seen. A document is an optional declaration, an optional DOCTYPE, and roots. */
  private enum Stage {
    NOTHING,
    COMMENTS,
    DOCTYPE,
    ROOT
  }

  private final FragmentParser parser;
  private Prolog current;
  private Stage stage;

  Prologs(FragmentParser parser, Prolog current, boolean afterRoot) {
    this.parser = parser;
    this.current = current;
    this.stage = afterRoot ? Stage.ROOT : Stage.NOTHING;
  }

  Prolog current() {
    return current;
  }

  void declaration(Fragment piece) throws IOException {
    if (stage == Stage.COMMENTS || stage == Stage.DOCTYPE) {
      throw new XmlFault(
          piece.place(),
          "the XML declaration is not at the start of its document",
          "Move it to the first line, or remove it if it is a second one.");
    }
    Declaration declaration;
    try (InputStream text = piece.open()) {
      declaration = Declaration.parse(new String(text.readAllBytes(), ISO_8859_1), piece.place());
    }
    current =
        new Prolog(
            stage == Stage.NOTHING ? current.encoding() : encodingAfter(declaration, piece.place()),
            declaration,
            "");
    stage = Stage.COMMENTS;
  }

  /** A joined document's own mark outranks its declaration, as the first one's does. */
  void byteOrderMark() {
    if (current.encoding().isScannable()) {
      current =
          new Prolog(new Encoding(UTF_8, Encoding.Basis.BYTE_ORDER_MARK), Declaration.ABSENT, "");
    }
    stage = Stage.NOTHING;
  }

  void doctype(Fragment piece) throws IOException {
    if (stage == Stage.DOCTYPE) {
      throw new XmlFault(piece.place(), "this is the document's second DOCTYPE", "Remove one.");
    }
    current = parser.parseDoctype(piece, current);
    stage = Stage.DOCTYPE;
  }

  void other(Fragment piece) throws IOException {
    parser.parseOutsideRoot(piece, current);
    stage = stage == Stage.NOTHING ? Stage.COMMENTS : stage;
  }

  void root() {
    stage = Stage.ROOT;
  }

  void end(Place place) throws XmlFault {
    if (stage != Stage.ROOT) {
      throw Inspector.noRoot(place);
    }
  }

  /** A document that was joined on has an encoding of its own, unless something outranks that. */
  private Encoding encodingAfter(Declaration declaration, Place place) throws XmlFault {
    Encoding before = current.encoding();
    if (before.basis() == Encoding.Basis.OPTION
        || before.basis() == Encoding.Basis.FIRST_BYTES
        || (before.basis() == Encoding.Basis.BYTE_ORDER_MARK && !before.isScannable())) {
      return before;
    }
    Charset declared =
        declaration.encoding().isEmpty() ? UTF_8 : Encoding.named(declaration.encoding(), place);
    Encoding after = new Encoding(declared, Encoding.Basis.DECLARATION);
    // The declaration was read as single bytes, so it is not in UTF-16, whatever it says.
    if (declared.equals(before.charset())
        || (declared.name().startsWith("UTF-16") && before.charset().equals(UTF_8))) {
      return before;
    } else if (before.isScannable() && after.isScannable()) {
      return after;
    }
    throw new XmlFault(
        place,
        "this document is in " + declared + ", but the one before it in " + before.charset(),
        "Load them as separate files, or name one encoding for all with --encoding.");
  }
}
