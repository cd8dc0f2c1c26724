package dev.tfbundle.format.manifest;

/**
 * The raw objects of one commit. {@code path} is where it is a submodule; empty for the module
 * itself.
 */
public record GitCommit(String url, String path, String commit, StoredFile pack) {}
