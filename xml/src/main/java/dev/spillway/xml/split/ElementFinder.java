package dev.spillway.xml.split;

import dev.spillway.xml.event.Locator;
import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.Refusal;

/** Finds where a record's element of some number starts, and then stops the parse. */
final class ElementFinder implements SaxHandler {
  private int left;
  private Locator locator;
  private Place place;

  ElementFinder(int number, Place otherwise) {
    this.left = number;
    this.place = otherwise;
    this.locator = () -> otherwise;
  }

  Place place() {
    return place;
  }

  @Override
  public void setDocumentLocator(Locator given) {
    locator = given;
  }

  @Override
  public void startElement(StartTag tag) throws Refusal {
    if (left-- == 0) {
      place = locator.place();
      throw new Refusal("found", "");
    }
  }
}
