package dev.spillway.peers.springbatch;

import jakarta.xml.bind.annotation.XmlAccessType;
import jakarta.xml.bind.annotation.XmlAccessorType;
import jakarta.xml.bind.annotation.XmlAttribute;
import jakarta.xml.bind.annotation.XmlElement;
import jakarta.xml.bind.annotation.XmlElementWrapper;
import jakarta.xml.bind.annotation.XmlRootElement;
import jakarta.xml.bind.annotation.XmlValue;
import java.math.BigDecimal;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;

/** A record, as JAXB fills it. */
@XmlRootElement(name = "product")
@XmlAccessorType(XmlAccessType.FIELD)
final class Product {
  @XmlAccessorType(XmlAccessType.FIELD)
  static final class Price {
    @XmlAttribute String currency = "";
    @XmlValue BigDecimal amount = BigDecimal.ZERO;
  }

  @XmlAccessorType(XmlAccessType.FIELD)
  static final class Origin {
    String city = "";
    String zip = "";
    String country = "";
  }

  @XmlAttribute String sku = "";
  @XmlAttribute String status = "";
  String name = "";
  String brand = "";
  Price price = new Price();
  long stock;
  String released = "";
  boolean fragile;
  String description = "";

  @XmlElementWrapper(name = "tags")
  @XmlElement(name = "tag")
  List<String> tags = new ArrayList<>();

  Origin origin = new Origin();

  void bind(PreparedStatement insert) throws SQLException {
    insert.setString(1, sku);
    insert.setString(2, name);
    insert.setString(3, status);
    insert.setString(4, brand);
    insert.setBigDecimal(5, price.amount);
    insert.setString(6, price.currency);
    insert.setLong(7, stock);
    insert.setObject(8, LocalDate.parse(released));
    insert.setBoolean(9, fragile);
    insert.setString(10, description);
    insert.setObject(11, tags.toArray(String[]::new));
    insert.setString(12, origin.city);
    insert.setString(13, origin.zip);
    insert.setString(14, origin.country);
  }
}
