(** * From one call to robots that gather *)

From Gatherbot Require Import Whole Boards.
From Gatherbot Require Gathering Meaning.
Open Scope Z_scope.

Lemma loads turns : exists h n, load turns core =
  Some (State [] (map (fun x => (x, Some (if String.eqb x (name_of Centre) then int (-1) else Undefined))) shared_names)
    h n).
Proof.
  let code := eval compute in (setup core) in let scope := eval compute in (declared code) in
  assert (Hruns : Runs (execute turns no_call code) (State scope [] (fun _ => []) 0) (Next (fun s =>
    locals s = map (fun x => (x, Some (if String.eqb x (name_of Centre) then int (-1) else Undefined))) shared_names)))
    by (run; now split).
  destruct Hruns as (result & s & Hrun & -> & <-). exists (heap s), (fresh s).
  exact (f_equal (fun result => match result with Some (None,
    s) => Some (State [] (locals s) (heap s) (fresh s)) | _ => None end) Hrun).
Qed.

Lemma idle_iff {setting : Setting} turns s : is_idle turns s <-> locals s = [] /\ Shares [] (shared s).
Proof.
  destruct (loads turns) as (h & n & Hload). unfold is_idle. rewrite Hload. split.
  - intros (first & [= <-] & Hlocals & Hshared). split; [assumption|]. revert Hshared. generalize (shared s).
    intros S Hshared.
    cbv [shared map shared_names name_of String.eqb Ascii.eqb Bool.eqb] in Hshared.
    repeat match goal with H : Forall2 _ _ _ |- _ => inversion H; clear H; subst end.
    repeat match goal with H : match ?entry with (_, _) => _ end |- _ =>
      destruct entry as [? now]; destruct H as [-> H];
      lazymatch type of H with _ <> _ => destruct now;
        [clear H|contradiction] | _ => change (now = Some (int (-1))) in H; subst now end
    end. close.
  - intros [Hlocals HS]. eexists. split; [reflexivity|]. split; [assumption|]. revert HS. generalize (shared s).
    intros S HS.
    open_entries HS. cbv [shared map shared_names name_of String.eqb Ascii.eqb Bool.eqb].
    repeat apply Forall2_cons; [..|apply Forall2_nil]; (split; [reflexivity|]); (discriminate || exact eq_refl).
Qed.

Theorem loaded_is_idle turns : exists s, load turns core = Some s /\ is_idle turns s.
Proof.
  destruct (loads turns) as (h & n & Hload). eexists. split; [exact Hload|]. eexists. split; [exact Hload|].
  split; [reflexivity|].
  clear Hload. cbn [shared]. induction shared_names as [|x names IH]; cbn [map]; constructor; [|assumption].
  split; [reflexivity|].
  now destruct (if String.eqb _ _ then _ else _).
Qed.

Theorem core_answers turns C self g view order s : is_ample turns ->
  In self C -> is_view g self C view -> can_send g view -> Permutation order (towers view) -> is_idle turns s ->
  exists s', ask_core turns g view order s = Some (lowest_terms (gatherR2 (cell2_of g) view), s') /\ is_idle turns s'.
Proof.
  intros Hample Hself [Hframe Hview] (Hcell & Hrange & Hfew & Hheights) Horder Hidle.
  assert (Hin : forall p, In p order <-> In p view) by (intros p; now rewrite Horder, in_towers).
  unshelve epose (setting := Build_Setting turns Hample order (cell2_of g) _ _ _ _ (conj Hframe Hcell) _).
  - unfold size. rewrite Horder. lia.
  - rewrite Horder. apply NoDup_nodup.
  - rewrite Hin, Hview, <- (seen_self g self). now apply in_map.
  - intros p q. rewrite !Hin. apply Hrange.
  - exists g, self. split; [reflexivity|]. intros p. rewrite Hin, Hview, in_map_iff. intros (q & <- & _). now exists q.
  - destruct (proj1 (idle_iff (setting := setting) turns s) Hidle) as [Hlocals HS]. destruct s as [L S h n].
    cbn [locals shared] in Hlocals, HS. subst L.
    destruct (runs_core (setting := setting) view Horder Hheights S h n HS) as (result & s' & Hrun & -> & Hafter).
    exists s'. split; [exact Hrun|]. now apply (idle_iff (setting := setting)).
Qed.

(** ** Lowest terms lead to the same cell *)

Lemma same_cell g self x y d : 0 < cell2_of g -> 0 < d -> let common := gcd3 x y d in
  cell_of g self (Answer (x / common) (y / common) (d / common)) = cell_of g self (Answer x y d).
Proof.
  intros Hframe Hd common. destruct (gcd3_divides x y d) as (Hpositive & x' & y' & d' & Ex & Ey & Ed); [lia|].
  fold common in Hpositive, Ex, Ey, Ed. clearbody common. subst x y d. rewrite !Z.div_mul by lia.
  assert (0 < d') by nia. unfold cell_of. f_equal; f_equal; apply nearest_proportional; auto using Z.mul_pos_pos;
    unfold turn_back, flip; destruct (mirrored g); cbn [fst snd]; ring.
Qed.

Lemma core_goes turns C p g view order s : is_ample turns ->
  In p C -> is_view g p C view -> can_send g view -> Permutation order (towers view) -> is_idle turns s ->
  match ask_core turns g view order s with Some ([x; y; d], _) => cell_of g p (Answer x y d) | _ => p end
  = cell_of g p (gatherR2 (cell2_of g) view).
Proof.
  intros Hample Hp Hview Hsent Horder Hidle. destruct (core_answers turns C p g view order s) as (s' & -> & _);
    try assumption.
  assert (Hfits : fits_wire (gatherR2 (cell2_of g) view)).
  { apply answer_fits; [apply Hsent|]. rewrite (proj2 Hview), <- (seen_self g p). now apply in_map. }
  destruct (gatherR2 _ _) as [x y d]. apply same_cell; [apply Hview|apply Hfits].
Qed.

Theorem core_execution_is_execution turns d e : is_ample turns -> core_execution turns d e -> execution d e.
Proof.
  intros Hample Hruns t. destruct (Hruns t) as [Hlength Hrobots]. split; [assumption|]. intros i Hi.
  specialize (Hrobots i Hi).
  destruct (d t i); [|assumption]. destruct Hrobots as (g & view & order & s & Hview & Hsent & Horder & Hidle & ->).
  exists g, view. split; [assumption|]. apply (core_goes _ (e t)); try assumption. now apply nth_In.
Qed.

(** A start that fits a view stays so, and the host can always use the frame that changes nothing. *)
Theorem core_execution_exists turns d C : is_ample turns -> (List.length C <= 64)%nat -> within (sq 32767) C ->
  exists e, e 0%nat = C /\ core_execution turns d e.
Proof.
  intros Hample Hfew Hrange. destruct (Meaning.execution_exists d C) as (e & <- & Hruns). exists e.
  split; [reflexivity|].
  intros t. destruct (Hruns t) as [Hlength Hrobots]. split; [assumption|]. intros i Hi. specialize (Hrobots i Hi).
  destruct (d t i); [|assumption]. set (p := position (e t) i) in *. assert (Hp : In p (e t)) by now apply nth_In.
  set (g := Frame 1 0 false). set (view := map (see g p) (e t)). assert (Hview : is_view g p (e t) view) by now split.
  assert (Hcount : (List.length view <= 64)%nat) by
    (unfold view; now rewrite map_length, (Gathering.always_same_robots d e Hruns)).
  assert (Hsent : can_send g view).
  { split; [easy|]. split; [now apply (execution_in_range (sq 32767) d e t g p)|]. split.
    - pose proof (NoDup_incl_length (NoDup_nodup point_eq_dec view) (fun q => proj1 (in_towers view q))). unfold towers.
      lia.
    - intros q. pose proof (count_occ_bound point_eq_dec q view). unfold height. lia. }
  destruct (loaded_is_idle turns) as (s & _ & Hidle). exists g, view, (towers view), s. do 4 (split; [easy|]).
  rewrite (core_goes _ (e t)), (answer_is_destination g p eq_refl (e t)) by easy. now apply looks_and_moves_iff.
Qed.
