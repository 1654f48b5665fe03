"""Loads the catalogue as a short script would: lxml reads it, and psql copies the rows into one table.

usage: load.py FILE DATABASE_URL
"""

import subprocess
import sys

from lxml import etree


def line(product: etree._Element) -> str:
    """One row of the table "peer", in the text format of COPY. The catalogue has no tab or quote in a value."""
    fields = list(product)
    price, tags, origin = fields[2], fields[7], fields[8]
    values = [product.get("sku"), fields[0].text, product.get("status"), fields[1].text, price.text, price.get("currency")]
    values += [field.text for field in fields[3:7]]
    values.append('{"' + '","'.join([tag.text for tag in tags]) + '"}')
    values += [part.text for part in origin]
    return "\t".join(values).replace("\\", "\\\\") + "\n"


def main(source: str, url: str) -> int:
    command = ["psql", "--no-psqlrc", "--quiet", "--command", "copy peer from stdin", url]
    with subprocess.Popen(command, stdin=subprocess.PIPE, encoding="utf-8", bufsize=1 << 20) as copy:
        for _, product in etree.iterparse(source, tag="product"):
            copy.stdin.write(line(product))
            product.clear()
            product.getparent().remove(product)
    return copy.returncode


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
