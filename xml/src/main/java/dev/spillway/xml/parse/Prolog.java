package dev.spillway.xml.parse;

import dev.spillway.xml.decode.Declaration;
import dev.spillway.xml.decode.Encoding;

/**
 * What stands before a document's root and bears on how its content is read.
 *
 * @param doctype the whole DOCTYPE, or the empty string
 */
public record Prolog(Encoding encoding, Declaration declaration, String doctype) {}
