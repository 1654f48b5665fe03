package dev.spillway.ingest;

import dev.spillway.xml.fault.Place;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Generates well-formed documents that are full of what could mislead a scan for {@code item}. */
public final class Documents {
  private static final List<String> TEXTS =
      List.of(
          "a",
          " ",
          "\n",
          "\r\n",
          "\r",
          "é",
          "日本",
          "🙂",
          "&amp;",
          "&lt;item>",
          "&#x1F642;",
          "]] >",
          "\"",
          "'",
          "/>",
          "--",
          "?>");
  private static final List<String> SECTIONS =
      List.of(
          "<!-- <item> -->",
          "<!-- </item> ' \" -->",
          "<!---->",
          "<!--<![CDATA[-->",
          "<?p </item> ?>",
          "<?p <!-- ??>",
          "<![CDATA[</item>]]>",
          "<![CDATA[<item a='>]]]>",
          "<![CDATA[<!-- é]]>",
          "<![CDATA[]]>");
  private static final List<String> VALUES =
      List.of(
          "\"\"",
          "\"a > b\"",
          "'x/>\"y'",
          "\"it's\"",
          "\"&lt;/item>\"",
          "'é🙂'",
          "\"a\r\nb\"",
          "\"--> ]]>\"",
          "'b=\"'");
  private static final List<String> NAMES =
      List.of("item", "item", "item", "p:item", "items", "ite", "group", "p:v", "größe");
  private static final List<String> SPACES = List.of("", "", " ", "\n", "\t", "\r\n");

  private final Random random;
  private final StringBuilder xml = new StringBuilder();
  private final List<Integer> records = new ArrayList<>();
  private final boolean hasDtd;

  public Documents(long seed) {
    this.random = new Random(seed);
    this.hasDtd = random.nextInt(4) == 0;
    xml.append(
        pick(
            List.of(
                "",
                "<?xml version='1.0'?>",
                "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!-- <item/> -->")));
    if (hasDtd) {
      xml.append(
          "<!DOCTYPE item [<!-- it's <item> ]> --><!ENTITY e \"]>&#38;#38;é\"><!ATTLIST item d CDATA '>'>]>\n");
    }
    String root = pick(List.of("item", "list"));
    xml.append('<').append(root).append(" xmlns:p='urn:root'>");
    for (int i = random.nextInt(3, 12); i > 0; i--) {
      content(1, false);
    }
    records.add(xml.length());
    xml.append("<item/></").append(root).append(">").append(pick(SPACES));
  }

  public String text() {
    return xml.toString();
  }

  /** Where each record starts, counted without the help of the code under test. */
  public List<Place> places() {
    return records.stream()
        .map(
            index -> {
              String[] lines = xml.substring(0, index).split("\r\n|\r|\n", -1);
              String last = lines[lines.length - 1];
              return new Place(lines.length, last.codePointCount(0, last.length()) + 1L);
            })
        .toList();
  }

  private void content(int depth, boolean inRecord) {
    switch (random.nextInt(depth > 4 ? 2 : 5)) {
      case 0 -> xml.append(hasDtd && random.nextInt(3) == 0 ? "&e;" : pick(TEXTS));
      case 1 -> xml.append(pick(SECTIONS));
      default -> element(depth, inRecord);
    }
  }

  private void element(int depth, boolean inRecord) {
    String name = pick(NAMES);
    boolean isRecord = !inRecord && name.endsWith("item");
    if (isRecord) {
      records.add(xml.length());
    }
    xml.append('<').append(name);
    for (String attribute : List.of("a", "p:b", "xmlns", "xmlns:p")) {
      if (random.nextInt(4) == 0) {
        xml.append(' ').append(attribute).append(pick(SPACES)).append('=').append(pick(SPACES));
        xml.append(
            attribute.startsWith("xmlns") ? "'urn:é&amp;" + random.nextInt(3) + "'" : pick(VALUES));
      }
    }
    xml.append(pick(SPACES));
    if (random.nextInt(5) == 0) {
      xml.append("/>");
      return;
    }
    xml.append('>');
    for (int i = random.nextInt(5); i > 0; i--) {
      content(depth + 1, inRecord || isRecord);
    }
    xml.append("</").append(name).append(pick(SPACES)).append('>');
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
