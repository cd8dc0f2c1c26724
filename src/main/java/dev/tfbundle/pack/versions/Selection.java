package dev.tfbundle.pack.versions;

import dev.tfbundle.pack.origins.Offer;
import dev.tfbundle.terraform.model.Constraints;

/** A package to bundle, and the constraints that chose it. */
public record Selection(Offer offer, Constraints constraints) {}
