package dev.spillway.xml;

import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.spill.SpillFolder;
import dev.spillway.xml.spill.Spiller;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads a document of any size in constant memory, and tells a {@link SaxHandler} what it meets.
 * Bad XML is in the result; an exception means that a file, the disk or the handler failed.
 */
public final class SaxParser extends ParserOptions<SaxParser> implements Closeable {
  private Set<String> tempFileTags = Set.of();
  private boolean deleteTempFiles = true;
  private @Nullable SpillFolder spills;
  private Path tempParent = SpillFolder.usualParent();
  private @Nullable ProgressiveParse current;

  /** Creates a parser that does not validate. */
  public SaxParser() {}

  @Override
  SaxParser self() {
    return this;
  }

  /**
   * Names the elements whose text goes to a temp file, in UTF-8, and not to {@code characters}.
   * Their start tag gains the attribute {@code filename}, and the file is complete at their {@code
   * endElement}. A {@code filename} of their own becomes {@code original-filename}.
   */
  public SaxParser tempFileTags(String... names) {
    tempFileTags = Set.copyOf(List.of(names));
    return this;
  }

  /**
   * Whether a temp file is deleted after its element, as by default, or kept until it is removed.
   */
  public SaxParser deleteTempFiles(boolean atOnce) {
    deleteTempFiles = atOnce;
    return this;
  }

  /** Where the parser makes its folder for temp files, if it has not made one yet. */
  public SaxParser tempFolder(Path parent) {
    tempParent = parent;
    return this;
  }

  /** Reads a whole document. */
  public ParseResult parse(XmlInput input, SaxHandler handler) throws IOException {
    try (ProgressiveParse parse = parseFirst(input, handler)) {
      return parse.finish();
    }
  }

  /** Starts a parse that the caller drives, and resets any earlier one. */
  public ProgressiveParse parseFirst(XmlInput input, SaxHandler handler) throws IOException {
    parseReset();
    spills = spills == null ? new SpillFolder(tempParent) : spills;
    Spiller spiller =
        new Spiller(handler, tempFileTags, limits.textSize(), spills, deleteTempFiles);
    current = new ProgressiveParse(this, input, spiller, spiller);
    return current;
  }

  /** Abandons the parse that is under way, if one is. */
  public void parseReset() throws IOException {
    if (current != null) {
      current.close();
    }
  }

  /**
   * Deletes the temp files that were kept.
   *
   * @throws IllegalStateException during a parse
   */
  public void removeTempFiles() throws IOException {
    if (current != null && !current.hasEnded()) {
      throw new IllegalStateException("temp files cannot be removed during a parse");
    } else if (spills != null) {
      spills.close();
      spills = null;
    }
  }

  /** Abandons any parse, and deletes all temp files. */
  @Override
  public void close() throws IOException {
    parseReset();
    removeTempFiles();
  }
}
