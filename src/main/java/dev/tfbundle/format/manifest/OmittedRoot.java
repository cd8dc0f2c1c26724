package dev.tfbundle.format.manifest;

/** A root module that the bundle does not serve, and why. */
public record OmittedRoot(String name, String reason) {}
