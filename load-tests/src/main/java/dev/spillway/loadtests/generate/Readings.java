package dev.spillway.loadtests.generate;

import java.math.BigDecimal;
import java.time.LocalDate;

/** Empty elements of about 90 bytes, with all their values in attributes. */
final class Readings implements Generator {
  private final Vocabulary words;

  Readings(long seed) {
    this.words = new Vocabulary(seed);
  }

  @Override
  public String root() {
    return "readings";
  }

  @Override
  public Made record(int number) {
    String sensor = words.commonWord();
    LocalDate day = words.date();
    BigDecimal value = words.price();
    int quality = words.between(0, 10);
    return new Made(
        " <row id=\""
            + number
            + "\" sensor=\""
            + Vocabulary.escaped(sensor)
            + "\" day=\""
            + day
            + "\" value=\""
            + value
            + "\" quality=\""
            + quality
            + "\"/>\n",
        number + "|" + sensor + "|" + day + "|" + value + "|" + quality);
  }

  @Override
  public String mapping(String name) {
    return """
        name: %1$s
        records:
          - path: /readings/row
            category: %1$s
            key: "@id"
            attributes:
              sensor: "@sensor"
              day: {path: "@day", type: date}
              value: {path: "@value", type: decimal}
              quality: {path: "@quality", type: integer}
        """
        .formatted(name);
  }

  @Override
  public String stored(String name) {
    return "select concat_ws('|', key, sensor, to_char(day, 'YYYY-MM-DD'), value, quality) from category.%s join spillway.node on id = node_id"
        .formatted(name);
  }
}
