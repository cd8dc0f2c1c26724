package dev.tfbundle.net.oci;

/** The media and artifact types of OpenTofu's layouts. */
public final class OciTypes {
  public static final String INDEX = "application/vnd.oci.image.index.v1+json";
  public static final String MANIFEST = "application/vnd.oci.image.manifest.v1+json";
  public static final String EMPTY = "application/vnd.oci.empty.v1+json";
  public static final String ZIP = "archive/zip";
  public static final String PROVIDER = "application/vnd.opentofu.provider";
  public static final String PROVIDER_TARGET = "application/vnd.opentofu.provider-target";
  public static final String MODULE = "application/vnd.opentofu.modulepkg";

  private OciTypes() {}
}
