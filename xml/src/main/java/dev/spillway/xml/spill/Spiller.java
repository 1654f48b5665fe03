package dev.spillway.xml.spill;

import dev.spillway.xml.event.ElementName;
import dev.spillway.xml.event.Forwarder;
import dev.spillway.xml.event.Name;
import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.event.TagCopy;
import dev.spillway.xml.option.TempFiles;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Sends the text of temp-file tags, and any text that is too long, to files in place of the
 * handler.
 */
public final class Spiller extends Forwarder implements Closeable {
  private static final String FILENAME = "filename";
  private static final int WRITE_AT = 64 << 10;

  private final Set<String> tags;
  private final long textSize;
  private final TempFiles tempFiles;
  private final boolean deleteAtOnce;
  private final List<SpillFile> files = new ArrayList<>();

  /** The file of each open temp-file tag, by its depth. */
  private final NavigableMap<Integer, SpillFile> open = new TreeMap<>();

  /** Text that is on its way to a file. */
  private final Utf8Buffer bytes = new Utf8Buffer();

  /** The current text outside any temp-file tag, held until it ends or proves too long. */
  private final StringBuilder held = new StringBuilder();

  private final char[] piece = new char[8192];
  private @Nullable SpillFile unasked;
  private int depth;
  private boolean complete;

  public Spiller(
      SaxHandler handler,
      Set<String> tags,
      long textSize,
      TempFiles tempFiles,
      boolean deleteAtOnce) {
    super(handler);
    this.tags = tags;
    this.textSize = textSize;
    this.tempFiles = tempFiles;
    this.deleteAtOnce = deleteAtOnce;
  }

  @Override
  public void startPrefixMapping(String prefix, String uri) throws IOException {
    endText();
    super.startPrefixMapping(prefix, uri);
  }

  @Override
  public void startElement(StartTag tag) throws IOException {
    endText();
    depth++;
    if (tags.isEmpty() || !(tags.contains(tag.localName()) || tags.contains(tag.qName()))) {
      super.startElement(tag);
      return;
    }
    SpillFile file = newFile();
    open.put(depth, file);
    List<TagCopy.Entry> attributes = new ArrayList<>(TagCopy.of(tag).entries());
    attributes.replaceAll(
        own ->
            own.name().qName().equals(FILENAME)
                ? new TagCopy.Entry(ElementName.written("original-" + FILENAME), own.value())
                : own);
    attributes.add(new TagCopy.Entry(ElementName.written(FILENAME), file.path().toString()));
    super.startElement(new TagCopy(ElementName.copyOf(tag), attributes));
  }

  @Override
  public void endElement(Name name) throws IOException {
    endText();
    SpillFile file = open.isEmpty() ? null : open.remove(depth);
    depth--;
    if (file != null) {
      file.close();
    }
    super.endElement(name);
    release(file);
  }

  @Override
  public void characters(char[] text, int start, int length) throws IOException {
    if (open.isEmpty() && unasked == null) {
      if (held.append(text, start, length).length() > textSize) {
        unasked = newFile();
        passHeld();
      }
    } else {
      bytes.append(text, start, length);
      if (bytes.size() >= WRITE_AT) {
        write();
      }
    }
  }

  @Override
  public void ignorableWhitespace(char[] text, int start, int length) throws IOException {
    endText();
    super.ignorableWhitespace(text, start, length);
  }

  @Override
  public void processingInstruction(String target, String data) throws IOException {
    endText();
    super.processingInstruction(target, data);
  }

  @Override
  public void skippedEntity(String name) throws IOException {
    endText();
    super.skippedEntity(name);
  }

  @Override
  public void endDocument() throws IOException {
    super.endDocument();
    complete = true;
  }

  /** Deletes the files of a parse that did not reach its end, even those that were to be kept. */
  @Override
  public void close() throws IOException {
    for (SpillFile file : complete ? List.<SpillFile>of() : files) {
      file.delete();
    }
    if (deleteAtOnce && tempFiles instanceof Closeable folder) {
      folder.close();
    }
  }

  private void endText() throws IOException {
    passHeld();
    write();
    SpillFile file = unasked;
    if (file != null) {
      unasked = null;
      file.close();
      spilledCharacters(file.path());
      release(file);
    }
  }

  private void passHeld() throws IOException {
    for (int from = 0; from < held.length(); from += piece.length) {
      int length = Math.min(piece.length, held.length() - from);
      held.getChars(from, from + length, piece, 0);
      if (unasked == null) {
        super.characters(piece, 0, length);
      } else {
        characters(piece, 0, length);
      }
    }
    held.setLength(0);
  }

  private void write() throws IOException {
    if (bytes.size() > 0) {
      (unasked != null ? unasked : open.lastEntry().getValue())
          .write(bytes.array(), 0, bytes.size());
      bytes.clear();
    }
  }

  private SpillFile newFile() throws IOException {
    SpillFile file = new SpillFile(tempFiles);
    files.add(file);
    return file;
  }

  private void release(@Nullable SpillFile file) throws IOException {
    if (file != null && deleteAtOnce) {
      file.delete();
      files.remove(file);
    }
  }
}
