package dev.tfbundle.terraform.hcl.parsing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tfbundle.terraform.hcl.SourceFile;
import org.junit.jupiter.api.Test;

/** A tree that is parsed again as it is used equals the tree that is parsed once. */
class OutlineTest {
  private static void assertSameTree(String name, String text) {
    SourceFile file = new SourceFile(name, text, false);
    assertThat(HclReader.outline(file)).isEqualTo(HclReader.parse(file, HclDialect.TERRAFORM));
  }

  @Test
  void inTheNativeSyntax() {
    String items =
        """
        a = [1, /* c */ "é${x.y[0]}", [for k, v in z : { (k) = v }], f([2]...),
          -3 ] # end
        b "l" m { c = { d = 1, "e" : [], f = {} } }
        g = <<-T
          one ${[1, 2][0]}
          T
        """;
    assertSameTree("a.tf", items + "big {\n" + items.repeat(100) + "}\nlast = 1");
  }

  @Test
  void inJson() {
    String items =
        "\"a\" : [1 , -2.5e3,true, null, \"é\\n"
            + "\", {}, [[0]]],\n"
            + " \"//\": 1, \"n\":7 ,\"t\":false,\"b\": {\"c\": 12}";
    assertSameTree(
        "a.tf.json", "{" + items + ", \"big\": [{" + (items + ",").repeat(100) + items + "}]}");
  }

  @Test
  void aFaultInAPartThatIsNeverUsedIsStillFound() {
    SourceFile file = new SourceFile("a.tf", "output \"x\" {\n  a = [{ b = 1 + }]\n}\n", false);
    assertThatThrownBy(() -> HclReader.outline(file))
        .hasMessageContaining("a.tf:2:18: Expected a value");
  }
}
