package dev.spillway.xml;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.xml.decode.EncodedInput;
import dev.spillway.xml.decode.Encoding;
import dev.spillway.xml.fault.NotXml;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.option.EntityResolver;
import dev.spillway.xml.resolve.FolderResolver;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringReader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A document to parse. */
public final class XmlInput {
  @FunctionalInterface
  private interface Opener {
    InputStream open() throws IOException;
  }

  private final String name;
  private final Opener bytes;
  private final @Nullable String text;
  private final EntityResolver neighbours;

  private XmlInput(String name, Opener bytes, @Nullable String text, EntityResolver neighbours) {
    this.name = name;
    this.bytes = bytes;
    this.text = text;
    this.neighbours = neighbours;
  }

  /** A file. Its DTDs and schemas are looked for in its folder and below. */
  public static XmlInput of(Path file) {
    return new XmlInput(
        file.toString(),
        () -> Files.newInputStream(file),
        null,
        new FolderResolver(requireNonNullElse(file.toAbsolutePath().getParent(), file)));
  }

  /** A stream, which the parse closes. The name is for errors. */
  public static XmlInput of(InputStream stream, String name) {
    return new XmlInput(name, () -> stream, null, EntityResolver.NONE);
  }

  public static XmlInput of(byte[] document) {
    return new XmlInput("", () -> new ByteArrayInputStream(document), null, EntityResolver.NONE);
  }

  /** The text of a document; any encoding that it declares plays no part. */
  public static XmlInput ofString(String document) {
    return new XmlInput(
        "",
        InputStream::nullInputStream,
        document.startsWith("\uFEFF") ? document.substring(1) : document,
        EntityResolver.NONE);
  }

  String name() {
    return name;
  }

  EntityResolver neighbours() {
    return neighbours;
  }

  /** Returns the same document, held in memory so that it can be read twice. */
  XmlInput inMemory() throws IOException {
    try (InputStream in = bytes.open()) {
      byte[] all = in.readAllBytes();
      return new XmlInput(name, () -> new ByteArrayInputStream(all), text, neighbours);
    }
  }

  /**
   * The characters of a document, and what its start shows.
   *
   * @param encoding null for a string
   * @param wrongDeclaration how the declared encoding contradicts the bytes
   * @param notXml what the document is, if it is no XML
   */
  record Opened(
      Reader characters,
      @Nullable Encoding encoding,
      Optional<String> wrongDeclaration,
      Optional<XmlFault> notXml) {}

  Opened open(@Nullable Charset asked) throws IOException {
    if (text != null) {
      return new Opened(
          new StringReader(text),
          null,
          Optional.empty(),
          NotXml.recognise(text.substring(0, Math.min(8192, text.length()))));
    }
    InputStream stream = bytes.open();
    try {
      EncodedInput input = new EncodedInput(stream, asked);
      return new Opened(
          input.characters(), input.encoding(), input.contradiction(), input.notXml());
    } catch (XmlFault fault) {
      stream.close();
      throw fault;
    }
  }
}
