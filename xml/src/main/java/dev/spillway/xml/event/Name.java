package dev.spillway.xml.event;

/** The name of an element. A part that is absent is the empty string. */
public interface Name {
  String uri();

  String prefix();

  String localName();

  /** The name as it is written. */
  default String qName() {
    return prefix().isEmpty() ? localName() : prefix() + ":" + localName();
  }
}
