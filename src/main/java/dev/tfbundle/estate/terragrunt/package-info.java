/** Works out what code a Terragrunt unit runs. It runs nothing and contacts nothing. */
@NullMarked
package dev.tfbundle.estate.terragrunt;

import org.jspecify.annotations.NullMarked;
