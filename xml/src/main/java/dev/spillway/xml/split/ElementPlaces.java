package dev.spillway.xml.split;

import dev.spillway.xml.event.Locator;
import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.Refusal;
import java.util.ArrayList;
import java.util.List;

/** Notes where a record's elements start, and stops the parse when it has enough. */
final class ElementPlaces implements SaxHandler {
  private final int wanted;
  private final List<Place> places = new ArrayList<>();
  private Locator locator = () -> Place.START;

  ElementPlaces(int wanted) {
    this.wanted = wanted;
  }

  List<Place> places() {
    return places;
  }

  @Override
  public void setDocumentLocator(Locator given) {
    locator = given;
  }

  @Override
  public void startElement(StartTag tag) throws Refusal {
    if (places.size() == wanted) {
      throw new Refusal("enough", "");
    }
    places.add(locator.place());
  }
}
