package dev.tfbundle.terraform.trust;

/** An armored public key, with HashiCorp's signature over it if its owner is a partner. */
public record PublisherKey(String armor, String trustSignature) {}
