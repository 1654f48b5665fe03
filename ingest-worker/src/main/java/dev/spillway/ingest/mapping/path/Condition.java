package dev.spillway.ingest.mapping.path;

import dev.spillway.xml.event.Name;
import dev.spillway.xml.event.StartTag;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a step has in square brackets. */
public sealed interface Condition {
  /** {@code [2]}: counts from 1 among the siblings that fit the step so far. */
  record Position(int number) implements Condition {}

  /** {@code [@a='v']} or {@code [@a!='v']}, or {@code [@a]} with a null value. */
  record HasAttribute(NameTest name, @Nullable String value, boolean differs) implements Condition {
    public boolean holds(String uri, String prefix, String localName, String itsValue) {
      return name.matches(uri, prefix, localName, prefix.isEmpty())
          && (value == null || value.equals(itsValue) != differs);
    }

    boolean holds(StartTag tag) {
      for (int i = 0; i < tag.attributeCount(); i++) {
        if (holds(
            tag.attributeUri(i),
            tag.attributePrefix(i),
            tag.attributeLocalName(i),
            tag.attributeValue(i))) {
          return true;
        }
      }
      return false;
    }
  }

  /** {@code [not(self::a|self::b)]}: the element has none of these names. */
  record IsNot(List<NameTest> names) implements Condition {
    public boolean holds(Name element, boolean plain) {
      for (int i = 0; i < names.size(); i++) {
        if (names.get(i).matches(element.uri(), element.prefix(), element.localName(), plain)) {
          return false;
        }
      }
      return true;
    }
  }

  /**
   * As {@link HasAttribute}, for the text of a child, which counts with or without the white space
   * around it.
   */
  record HasChild(NameTest name, @Nullable String value, boolean differs) implements Condition {}
}
