package dev.tfbundle.estate.code;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.model.Hostname;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A module's backend.
 *
 * @param remote its {@code cloud} block or its {@code remote} backend, if it has either
 */
public record BackendBlock(boolean isDeclared, @Nullable BodyItem remote) {
  public static final BackendBlock NONE = new BackendBlock(false, null);

  /**
   * A later {@code terraform} block, as in an override file, replaces the backend if it names one.
   */
  BackendBlock replacedBy(BodyItem terraform) {
    Optional<BodyItem> backend = terraform.child("backend");
    Optional<BodyItem> cloud = terraform.child("cloud");
    return backend.isEmpty() && cloud.isEmpty()
        ? this
        : new BackendBlock(
            true,
            cloud
                .or(
                    () ->
                        backend
                            .filter(
                                block ->
                                    block.value() instanceof Expr.Body
                                        || block.value() instanceof Expr.Tuple)
                            .flatMap(block -> block.child("remote")))
                .orElse(null));
  }

  /** The host that {@code localterraform.com} stands for. */
  public Hostname host(Environment environment) {
    return Optional.ofNullable(remote)
        .flatMap(block -> block.child("hostname"))
        .filter(item -> !item.value().isNull() && !item.string().isEmpty())
        .map(item -> item.parse(Hostname::parse))
        .or(() -> environment.get("TF_CLOUD_HOSTNAME").map(Hostname::parse))
        .or(() -> Optional.ofNullable(remote).map(block -> new Hostname("app.terraform.io")))
        .orElseThrow(
            () ->
                new Failure(
                    Hostname.GENERIC
                        + " stands for the host of the root module's \"cloud\" block or \"remote\""
                        + " backend, and there is none here. Set TF_CLOUD_HOSTNAME to that host."));
  }
}
