package dev.tfbundle.upload.enterprise;

/** Where Enterprise's agents get one architecture's zip, and its hash. */
public record EnterpriseArchitecture(String arch, String url, String sha256) {}
