package dev.tfbundle.terraform.hcl.functions;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.support.Failure;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.JsonValues;
import dev.tfbundle.terraform.hcl.YamlValues;
import java.net.URLEncoder;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;

/** The built-in functions that encode, decode and hash. */
final class EncodingFunctions {
  static final List<HclFunction> ALL =
      List.of(
          HclFunction.strict("jsonencode", 1, 1, in -> in.of(JsonValues.encode(in.get(0)))),
          HclFunction.strict("jsondecode", 1, 1, in -> JsonValues.decode(in.at(), in.text(0))),
          HclFunction.strict("yamldecode", 1, 1, in -> YamlValues.decode(in.at(), in.text(0))),
          HclFunction.strict("base64decode", 1, 1, EncodingFunctions::fromBase64),
          StringFunctions.unary(
              "base64encode", text -> Base64.getEncoder().encodeToString(text.getBytes(UTF_8))),
          StringFunctions.unary(
              "urlencode",
              text -> URLEncoder.encode(text, UTF_8).replace("*", "%2A").replace("%7E", "~")),
          hash("md5", "MD5", HexFormat.of()::formatHex),
          hash("sha1", "SHA-1", HexFormat.of()::formatHex),
          hash("sha256", "SHA-256", HexFormat.of()::formatHex),
          hash("sha512", "SHA-512", HexFormat.of()::formatHex),
          hash("base64sha256", "SHA-256", Base64.getEncoder()::encodeToString),
          hash("base64sha512", "SHA-512", Base64.getEncoder()::encodeToString));

  private EncodingFunctions() {}

  private static HclFunction hash(
      String name, String algorithm, Function<byte[], String> spelling) {
    return StringFunctions.unary(name, text -> spelling.apply(digest(algorithm, text)));
  }

  private static byte[] digest(String algorithm, String text) {
    try {
      return MessageDigest.getInstance(algorithm).digest(text.getBytes(UTF_8));
    } catch (NoSuchAlgorithmException e) {
      throw new Failure("This Java runtime has no " + algorithm + ".", e);
    }
  }

  private static Expr fromBase64(FunctionArguments in) {
    String encoded = in.text(0).replace("\n", "").replace("\r", "");
    try {
      if (encoded.length() % 4 != 0) {
        throw in.at().error("The string is not padded Base64.");
      }
      return in.of(
          UTF_8
              .newDecoder()
              .decode(java.nio.ByteBuffer.wrap(Base64.getDecoder().decode(encoded)))
              .toString());
    } catch (IllegalArgumentException | java.nio.charset.CharacterCodingException e) {
      throw in.at().error("The string is not UTF-8 text in Base64.");
    }
  }
}
