package dev.spillway.xml.split;

import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.event.TagCopy;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Hears of the elements that are outside every record, in document order. */
public interface Outline {

  /** The tag may be kept. */
  default void open(StartTag tag) throws IOException {}

  default void close() throws IOException {}

  /** Whether the text at this point should be passed to {@link #text}. */
  default boolean wantsText() {
    return false;
  }

  default void text(char[] text, int start, int length) throws IOException {}

  /** Hears of a run of text or CDATA that is more than white space, whether it wants it or not. */
  default void hasText() {}

  /**
   * Whether the element with this local name and ordinal is no record, whatever the selector says.
   */
  default boolean claims(String localName, long ordinal) {
    return false;
  }

  /** An attribute that the next element is to have besides its own. */
  default TagCopy.@Nullable Entry label() {
    return null;
  }

  /** Returns an outline that tells this one and another. */
  default Outline and(Outline other) {
    List<Outline> both = List.of(this, other);
    return new Outline() {
      @Override
      public void open(StartTag tag) throws IOException {
        for (Outline outline : both) {
          outline.open(tag);
        }
      }

      @Override
      public void close() throws IOException {
        for (Outline outline : both) {
          outline.close();
        }
      }

      @Override
      public void hasText() {
        both.forEach(Outline::hasText);
      }

      @Override
      public boolean claims(String localName, long ordinal) {
        return both.get(0).claims(localName, ordinal) || both.get(1).claims(localName, ordinal);
      }

      @Override
      public TagCopy.@Nullable Entry label() {
        TagCopy.Entry first = both.get(0).label();
        return first != null ? first : both.get(1).label();
      }

      @Override
      public boolean wantsText() {
        return both.get(0).wantsText() || both.get(1).wantsText();
      }

      @Override
      public void text(char[] text, int start, int length) throws IOException {
        for (Outline outline : both) {
          if (outline.wantsText()) {
            outline.text(text, start, length);
          }
        }
      }
    };
  }
}
