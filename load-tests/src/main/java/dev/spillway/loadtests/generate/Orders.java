package dev.spillway.loadtests.generate;

import static dev.spillway.loadtests.generate.Vocabulary.escaped;

import java.math.BigDecimal;
import java.util.StringJoiner;

/** Orders in namespaces, seven levels deep, each with a set of lines and a set of events. */
final class Orders implements Generator {
  private final Vocabulary words;

  Orders(long seed) {
    this.words = new Vocabulary(seed);
  }

  @Override
  public String root() {
    return "orders";
  }

  @Override
  public Made record(int number) {
    String buyer = words.text(2);
    String city = words.commonWord();
    StringBuilder xml =
        new StringBuilder(
            "<order xmlns=\"urn:example:order\" xmlns:p=\"urn:example:party\" id=\"%s\"><head><p:buyer><p:party><p:name>%s</p:name><p:address><p:place><p:city>%s</p:city></p:place></p:address></p:party></p:buyer></head><body><lines>"
                .formatted(number, escaped(buyer), escaped(city)));
    StringJoiner lines = new StringJoiner(";");
    for (int left = words.between(1, 12); left > 0; left--) {
      int quantity = words.between(1, 100);
      String title = words.text(3);
      BigDecimal amount = words.price();
      xml.append(
          "<line quantity=\"%s\"><item><title>%s</title><pricing><net><amount>%s</amount></net></pricing></item></line>"
              .formatted(quantity, escaped(title), amount));
      lines.add(quantity + "," + title + "," + amount);
    }
    xml.append("</lines><history>");
    StringJoiner events = new StringJoiner(";");
    for (int left = words.between(1, 5); left > 0; left--) {
      String at = words.date() + "T" + words.between(10, 24) + ":30:00Z";
      String what = words.commonWord();
      xml.append("<event at=\"%s\"><![CDATA[%s]]></event>".formatted(at, what));
      events.add(at + "," + what);
    }
    return new Made(
        xml + "</history></body></order>\n",
        number + "|" + buyer + "|" + city + "|" + lines + "|" + events);
  }

  @Override
  public String mapping(String name) {
    return """
        name: %1$s
        namespaces: {p: "urn:example:party"}
        records:
          - path: /orders/order
            category: %1$s
            key: "@id"
            name: head/p:buyer/p:party/p:name
            attributes:
              city: .//p:city
              lines:
                each: body/lines/line
                attributes:
                  quantity: {path: "@quantity", type: integer}
                  title: item/title
                  amount: {path: item/pricing/net/amount, type: decimal}
              events:
                each: body/history/event
                attributes:
                  happened: {path: "@at", type: timestamp}
                  what: .
        """
        .formatted(name);
  }

  @Override
  public String stored(String name) {
    return """
        select concat_ws('|', key, name, city,
          (select string_agg(concat_ws(',', quantity, title, amount), ';' order by position) from category.%1$s__lines where node_id = id),
          (select string_agg(concat_ws(',', spillway.as_text(happened), what), ';' order by position) from category.%1$s__events where node_id = id))
        from category.%1$s join spillway.node on id = node_id
        """
        .formatted(name);
  }
}
