package dev.spillway.ingest.source;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UrlTest {
  private static String requested(Url url) {
    return URI.create(url.requested(url.query())).toString();
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      textBlock =
          """
          http://h/feed[1].xml?f[kind]=a&i[]=1 => http://h/feed%5B1%5D.xml?f[kind]=a&i[]=1
          http://h/50%.xml?d=50%&n=%zz%2f%     => http://h/50%25.xml?d=50%25&n=%25zz%2f%25
          http://h/a b|c.xml?q={"a": 1}^       => http://h/a%20b%7Cc.xml?q=%7B%22a%22:%201%7D%5E
          http://h/bücher.xml?q=ü#part#2       => http://h/b%C3%BCcher.xml?q=%C3%BC
          HTTP://Bücher.example:80/a           => http://xn--bcher-kva.example/a
          http://h:/a/./b/../%2E%2e/c\\d.xml   => http://h/c/d.xml
          http://h/a//b/..                     => http://h/a//
          http://h?mail=me@other.example       => http://h/?mail=me@other.example
          'http://[::1]:8080/a.xml '           => http://[::1]:8080/a.xml
          """)
  void aUrlIsTakenAsByABrowser(String given, String expected) {
    assertThat(requested(Url.parse(given))).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      textBlock =
          """
          c[1] ü.xml        => https://h/a/c%5B1%5D%20%C3%BC.xml
          ../../c.xml?p=5%  => https://h/c.xml?p=5%25
          /c.xml            => https://h/c.xml
          \\d\\c.xml        => https://h/d/c.xml
          ?page=2           => https://h/a/b.xml?page=2
          //other/c.xml     => https://other/c.xml
          http://my_host:81 => http://my_host:81/
          """)
  void soIsARedirect(String reference, String expected) {
    assertThat(requested(Url.parse("https://h/a/b.xml?page=1").resolve(reference)))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "http://h/my%20b%c3%bccher/a.xml, true",
    "http://h/my bücher/a[1].xml, true",
    "http://h/my bücher/x/../a.xml, true",
    "http://h/my bücher-old/a.xml, false",
    "http://h/my bücher/../a.xml, false",
    "http://h/my bücher/%2e%2E/a.xml, false",
    "http://h/my bücher\\..\\a.xml, false",
    "http://h/my bücher/..%2fa.xml, false",
    "http://h/my bücher/..;/a.xml, false",
    "http://h/my bücher/%252e%252e/a.xml, false",
    "http://other?@h/my bücher/a.xml, false",
    "http://h\\@other/my bücher/a.xml, false"
  })
  void howAPathIsWrittenDoesNotChangeWhereItLies(String url, boolean within) {
    assertThat(Url.parse(url).isWithin(Url.parse("http://h/my bücher"))).isEqualTo(within);
  }
}
