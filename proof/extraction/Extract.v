(** * The rule as an OCaml program, for test/proof to compare with what ships

    Numbers stay Coq's own. The definitions are written to be read, and would find the SEC dozens of times a view.
    So the two programs here name their shared parts first, and their types say that nothing else has changed. *)

From Coq Require Import List Extraction ExtrOcamlBasic.
From Gatherbot Require Import Definitions.

Ltac share_parts C :=
  unfold gatherR2, movers, destination, holds_still, target, circle_target, phase_of, circle_phase;
  unfold is_clean, is_settled, target_tower, shape_of, rim; cbv zeta;
  set (top := tallest C); set (T := towers C); set (f := sec T); set (shape := shape_of_rim _ _);
  set (tower := match vertex_of shape with Some v => Some v | None => _ end); set (clean := forallb _ T).

Definition in_view cell2 view : { result | result = gatherR2 cell2 view }.
Proof. share_parts view. exact (exist _ _ eq_refl). Defined.

Definition on_table C self : { result | result = (phase_of C, target C, destination C self, movers C) }.
Proof.
  share_parts C. set (goal := match top with Some t => t | None => _ end). exact (exist _ _ eq_refl).
Defined.

Extraction "rule.ml" see in_view cell_of on_table weight next_phases.
