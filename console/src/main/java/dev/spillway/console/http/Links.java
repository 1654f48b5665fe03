package dev.spillway.console.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;

/** Builds the console's own addresses, in which users' text stays text. */
public final class Links {
  private Links() {}

  public static String encode(String text) {
    return URLEncoder.encode(text, UTF_8).replace("+", "%20").replace("*", "%2A");
  }

  /** Adds names and values in turn to an address. Empty values are left out. */
  public static String to(String address, String... namesAndValues) {
    StringBuilder link = new StringBuilder(address);
    for (int i = 0; i < namesAndValues.length; i += 2) {
      if (!namesAndValues[i + 1].isEmpty()) {
        link.append(link.indexOf("?") < 0 ? '?' : '&')
            .append(namesAndValues[i])
            .append('=')
            .append(encode(namesAndValues[i + 1]));
      }
    }
    return link.toString();
  }

  /** The same, with some values of a query. */
  public static String keeping(String address, FormValues query, String... names) {
    String link = address;
    for (String name : names) {
      link = to(link, name, query.text(name));
    }
    return link;
  }
}
