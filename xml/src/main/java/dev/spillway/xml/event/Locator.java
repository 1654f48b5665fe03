package dev.spillway.xml.event;

import dev.spillway.xml.fault.Place;

/** Tells a handler where the parser is. */
public interface Locator {
  /**
   * During an element's callbacks, where that tag starts; otherwise where the nearest markup does.
   */
  Place place();
}
