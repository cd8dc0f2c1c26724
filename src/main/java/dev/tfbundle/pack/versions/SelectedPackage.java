package dev.tfbundle.pack.versions;

import dev.tfbundle.pack.origins.AvailablePackage;
import dev.tfbundle.terraform.model.Constraints;

/** A package to bundle, and the constraints that chose it. */
public record SelectedPackage(AvailablePackage offer, Constraints constraints) {}
