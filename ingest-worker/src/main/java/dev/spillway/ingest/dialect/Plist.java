package dev.spillway.ingest.dialect;

import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.xml.event.ElementName;
import dev.spillway.xml.event.Forwarder;
import dev.spillway.xml.event.Name;
import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.event.TagCopy;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Apple's property lists. In a {@code dict}, each {@code key} becomes an attribute of the value
 * that follows it.
 */
final class Plist implements Dialect {
  private static final ElementName KEY = ElementName.written("key");

  @Override
  public String label() {
    return "plist";
  }

  @Override
  public String root() {
    return "plist";
  }

  @Override
  public String attribute() {
    return KEY.localName();
  }

  @Override
  public Labeller labeller(Opener source) {
    return new Keys(null);
  }

  @Override
  public Labeller labeller(WireReader state) {
    return new Keys(state.textOrNull());
  }

  private static final class Keys implements Labeller {
    private Filter between = new Filter(new SaxHandler() {}, null);
    private @Nullable String ofRecord;

    Keys(@Nullable String first) {
      this.between.waiting = first;
    }

    @Override
    public boolean claims(String localName, long ordinal) {
      return localName.equals(KEY.localName());
    }

    @Override
    public TagCopy.@Nullable Entry label() {
      return between.waiting == null ? null : new TagCopy.Entry(KEY, between.waiting);
    }

    @Override
    public SaxHandler betweenRecords(SaxHandler next) {
      between = new Filter(next, between.waiting);
      return between;
    }

    @Override
    public void reach(long ordinal) {
      ofRecord = between.waiting;
      between.waiting = null;
    }

    @Override
    public SaxHandler inRecord(SaxHandler next) {
      return new Filter(next, ofRecord);
    }

    @Override
    public void writeTo(WireWriter out) {
      out.text(ofRecord);
    }
  }

  private static final class Filter extends Forwarder {
    private final @Nullable String first;
    private final StringBuilder key = new StringBuilder();
    private int depthInKey;

    /** The key that no value has taken yet. */
    private @Nullable String waiting;

    Filter(SaxHandler next, @Nullable String first) {
      super(next);
      this.first = first;
      this.waiting = first;
    }

    @Override
    public void resetDocument() throws IOException {
      waiting = first;
      depthInKey = 0;
      super.resetDocument();
    }

    @Override
    public void startElement(StartTag tag) throws IOException {
      if (depthInKey > 0) {
        depthInKey++;
        return;
      } else if (tag.localName().equals(KEY.localName())
          && tag.attributes().size() == (hasKey(tag) ? 1 : 0)) {
        passKeyWithoutValue();
        key.setLength(0);
        depthInKey = 1;
        return;
      }
      super.startElement(
          waiting == null || hasKey(tag)
              ? tag
              : TagCopy.of(tag).with(new TagCopy.Entry(KEY, waiting)));
      waiting = null;
      // These two are values by their names alone.
      if (tag.localName().equals("true") || tag.localName().equals("false")) {
        pass(tag.localName());
      }
    }

    @Override
    public void characters(char[] text, int start, int length) throws IOException {
      if (depthInKey > 0) {
        key.append(text, start, length);
      } else {
        super.characters(text, start, length);
      }
    }

    @Override
    public void endElement(Name name) throws IOException {
      if (depthInKey == 0) {
        passKeyWithoutValue();
        super.endElement(name);
      } else if (--depthInKey == 0) {
        waiting = key.toString();
      }
    }

    /** The reader has added it to an element outside the records. */
    private static boolean hasKey(StartTag tag) {
      return tag.attribute(KEY.localName()) != null;
    }

    private void passKeyWithoutValue() throws IOException {
      if (waiting != null) {
        super.startElement(new TagCopy(KEY, List.of()));
        pass(waiting);
        super.endElement(KEY);
        waiting = null;
      }
    }

    private void pass(String text) throws IOException {
      super.characters(text.toCharArray(), 0, text.length());
    }
  }
}
