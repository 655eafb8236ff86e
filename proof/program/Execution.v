(** * Running a program on unknown numbers

    [Runs a s Q] says that the action [a], from the state [s], meets no error and ends as [Q] says. The tactic [run]
    proves that by following the program, and gives a goal for each path. It stops at each loop, [if] statement and
    call. Nothing here knows the core. *)

From Coq Require Export String.
From Coq Require Import ZifyBool.
From Gatherbot Require Export Lists Numbers.
Open Scope Z_scope.

Definition Runs {A} (a : action A) s (Q : A -> state -> Prop) := exists x s', a s = Some (x, s') /\ Q x s'.

(** A statement ends without returning, in a state that satisfies [post]. *)
Definition Next (post : state -> Prop) (result : option value) s := result = None /\ post s.

(** The array at [address] holds [l]. *)
Definition Stored address l s := (address < fresh s)%nat /\ heap s address = map Some l.

Lemma runs_to {A} (a : action A) s x s' (Q : A -> state -> Prop) : a s = Some (x, s') -> Q x s' -> Runs a s Q.
Proof. now exists x, s'. Qed.

Lemma runs_weaken {A} (a : action A) s (P Q : A -> state -> Prop) : Runs a s P -> (forall x s, P x s -> Q x s) ->
  Runs a s Q.
Proof. intros (x & s' & Hrun & HP) Himplies. exists x, s'. auto. Qed.

Lemma runs_next a s post (Q : option value -> state -> Prop) :
  Runs a s (Next post) -> (forall s, post s -> Q None s) -> Runs a s Q.
Proof. intros Hrun Himplies. apply (runs_weaken _ _ _ _ Hrun). intros x s' [-> Hpost]. auto. Qed.

Lemma runs_bind {A B} (a : action A) (b : A -> action B) s Q : Runs a s (fun x s => Runs (b x) s Q) ->
  Runs (bind a b) s Q.
Proof. intros (x & s' & Hrun & Hrest). unfold Runs, bind. now rewrite Hrun. Qed.

Lemma runs_need {A} (result : option A) x s (Q : A -> state -> Prop) : result = Some x -> Q x s ->
  Runs (need result) s Q.
Proof. intros ->. now apply runs_to. Qed.

Lemma runs_if {A} (b : bool) (yes no : action A) s Q : (if b then Runs yes s Q else Runs no s Q) ->
  Runs (if b then yes else no) s Q.
Proof. now destruct b. Qed.

Lemma both_ways (b : bool) (yes no : Prop) : (b = true -> yes) -> (b = false -> no) -> if b then yes else no.
Proof. destruct b; auto. Qed.

Lemma runs_read x v s (Q : value -> state -> Prop) : entry x s = Some (Some v) -> v <> Undefined -> Q v s ->
  Runs (read x) s Q.
Proof. intros Hentry Hdefined. apply runs_to. unfold read. rewrite Hentry. now destruct v. Qed.

Lemma real_defined r : real r <> Undefined.
Proof. change (Number (nearest_real r) <> Undefined). discriminate. Qed.
Lemma int_defined n : int n <> Undefined.
Proof. exact (real_defined (Rdefinitions.IZR n)). Qed.

(** ** Arrays *)

Definition Holds (v : value) l (heap : nat -> list (option Z)) :=
  match v with Argument given => given = l | Array a => no_holes (heap a) = Some l | _ => False end.

Lemma holds_defined v l heap : Holds v l heap -> v <> Undefined.
Proof. now intros Hholds ->. Qed.

Lemma holds_array a raw l (heap : nat -> list (option Z)) : heap a = raw -> no_holes raw = Some l ->
  Holds (Array a) l heap.
Proof. now intros <-. Qed.

Lemma runs_items v l L S h n (Q : list Z -> state -> Prop) : Holds v l h -> Q l (State L S h n) ->
  Runs (items v) (State L S h n) Q.
Proof. intros Hholds. apply runs_to. destruct v; try easy; cbn in *; now rewrite Hholds. Qed.

Lemma runs_change a edit old new L S h n (Q : unit -> state -> Prop) :
  h a = old -> edit old = new -> Q tt (State L S (put a new h) n) -> Runs (change (Array a) edit) (State L S h n) Q.
Proof. intros <- <-. now apply runs_to. Qed.

Lemma same_address a : provided (same_array (Array a) (Array a)) (Some tt) = Some tt.
Proof. cbn. now rewrite Nat.eqb_refl. Qed.

Lemma same_argument l : provided (same_array (Argument l) (Argument l)) (Some tt) = Some tt.
Proof. cbn. now destruct (list_eq_dec _ l l). Qed.

Lemma put_same a l h : put a l h a = l.
Proof. unfold put. now rewrite Nat.eqb_refl. Qed.

Lemma put_other a b l h old : b <> a -> h b = old -> put a l h b = old.
Proof. unfold put. now intros ->%Nat.eqb_neq. Qed.

Lemma runs_index_of n from l s (Q : Z -> state -> Prop) : Fits 30 n -> 0 <= from <= size l ->
  (forall place, -1 <= place < size l -> FirstAt n from l place -> Q place s) -> Runs (need (index_of n from l)) s Q.
Proof.
  intros [_ Hn] Hfrom HQ. destruct (index_of_finds n from l) as (place & Hfound & ? & ?); [lia..|].
  apply (runs_need _ _ _ _ Hfound). auto.
Qed.

(** ** Statements *)

(** More turns than any loop of the core takes. *)
Definition Enough turns := 2 ^ 160 <= Z.of_nat turns.

Section Statements.
  Variables (turns : nat) (call : name -> list value -> action value).
  Hypothesis enough : Enough turns.
  Notation execute := (execute turns call).
  Notation holds := (holds call).
  Implicit Type Q : option value -> state -> Prop.

  (** [I m] holds before each test, and [m] falls with each turn. *)
  Lemma runs_while (I : Z -> state -> Prop) m test body s Q : 0 <= m < 2 ^ 160 -> I m s ->
    (forall m s, I m s -> Runs (holds test) s (fun yes s =>
      if yes then Runs (execute body) s (Next (fun s => exists m', I m' s /\ 0 <= m' < m)) else Q None s)) ->
    Runs (execute (While test body)) s Q.
  Proof.
    intros Hm Hstart Hturn. cbn [JavaScript.execute].
    assert (Hleft : 0 <= m < Z.of_nat turns) by (unfold Enough in enough; lia).
    clear Hm. revert m s Hleft Hstart. generalize turns at 1 2 as more.
    induction more as [|more IH]; intros m s Hleft Hstart; [lia|].
    apply runs_bind, (runs_weaken _ _ _ _ (Hturn m s Hstart)). intros [|] s' Hbody; [|now apply (runs_need _ None)].
    apply runs_bind, (runs_next _ _ _ _ Hbody). intros s'' (m' & HI & Hless). apply (IH m'); [lia|assumption].
  Qed.

  (** [I m] holds before the body, and [J m] after it. *)
  Lemma runs_do_while (I J : Z -> state -> Prop) m test body s Q : 0 <= m < 2 ^ 160 -> I m s ->
    (forall m s, I m s -> Runs (execute body) s (Next (J m))) ->
    (forall m s, J m s -> Runs (holds test) s (fun yes s => if yes then exists m', I m' s /\ 0 <= m' < m else Q None s))
      ->
    Runs (execute (DoWhile body test)) s Q.
  Proof.
    intros Hm Hstart Hbody Htest. apply runs_bind, (runs_next _ _ _ _ (Hbody m s Hstart)). intros s' HJ.
    apply (runs_while J m test body _ _ Hm HJ). clear - Hbody Htest. intros m s HJ.
    apply (runs_weaken _ _ _ _ (Htest m s HJ)). intros [|] s'; [|easy]. intros (m' & HI & Hless).
    apply (runs_next _ _ _ _ (Hbody m' s' HI)). split; eauto.
  Qed.

  (** A loop of a few turns needs no invariant: [run] follows each turn. *)
  Lemma runs_unrolled test body s Q :
    (forall more, Runs (loop (S (S (S (S more)))) (holds test) (execute body)) s Q) ->
      Runs (execute (While test body)) s Q.
  Proof.
    intros Hrun. specialize (Hrun (turns - 4)%nat). unfold Enough in enough.
    now replace (S (S (S (S (turns - 4))))) with turns in Hrun by lia.
  Qed.

  Lemma runs_invoke f arguments own L S h n (Q : value -> state -> Prop) :
    Nat.eqb (List.length arguments) (List.length (parameters f)) = true ->
    (combine (parameters f) (map Some arguments) ++ declared (body f))%list = own ->
    Runs (execute (body f)) (State own S h n)
      (fun result s => match result with Some v => Q v (State L (shared s) (heap s) (fresh s)) | None => False end) ->
    Runs (invoke turns call f arguments) (State L S h n) Q.
  Proof.
    intros Hcount <- ([v|] & s & Hrun & HQ); [|easy]. revert HQ. apply runs_to.
    unfold invoke. cbn [shared heap fresh]. now rewrite Hcount, Hrun.
  Qed.
End Statements.

Lemma runs_call turns code f helper arguments s Q : entry f s = None -> lookup f (helpers code) = Some helper ->
  Runs (invoke turns no_call helper arguments) s Q -> Runs (call_helper turns code f arguments) s Q.
Proof. unfold Runs, call_helper. now intros -> ->. Qed.

(** ** The tactics *)

Ltac linear ::=
  repeat match goal with H : context [_ * _] |- _ => clear H end; unfold size in *; cbn [List.length] in *; lia.

Ltac on_variables term :=
  eval cbv [write declare new_array entry store lookup update locals shared heap fresh String.eqb Ascii.eqb Bool.eqb] in
    term.

(** Proves [heap address = ?contents]. *)
Ltac in_heap :=
  lazymatch goal with
  | |- put ?a _ _ ?a = _ => simple apply put_same
  | |- put _ _ _ _ = _ => simple apply put_other; [linear|in_heap]
  | H : ?h ?a = _ |- ?h ?a = _ => exact H
  end.

Ltac contents :=
  lazymatch goal with
  | |- Holds (Argument _) _ _ => exact eq_refl
  | |- Holds (Array _) _ _ => simple eapply holds_array;
    [in_heap|first [simple apply no_holes_map|cbv [no_holes]; reflexivity]]
  | |- _ => eassumption
  end.

(** Items of arrays that the proof has a name for. *)
Ltac known_item := fail.

Ltac needed :=
  lazymatch goal with
  | |- Some _ = _ => reflexivity
  | |- of_whole _ = _ => simple apply of_whole_int; fits
  | |- whole _ = _ => simple apply whole_int; fits
  | |- truth (Boolean _) = _ => cbv [truth]; reflexivity
  | |- truth _ = _ => simple eapply truth_int; reads
  | |- operate _ _ _ = _ => operation
  | |- provided (same_array _ _) _ = _ => first [simple apply same_address|simple apply same_argument]
  | |- provided _ (Some tt) = _ => exact (eq_refl (Some tt))
  | |- item_at ?l ?i = _ =>
    first [ known_item
          | is_numeral i; cbv [item_at provided Z.leb Z.compare nth_error Z.to_nat Pos.to_nat Pos.iter_op Nat.add];
            lazymatch goal with |- Some _ = _ => reflexivity end
          | simple apply item_at_item; linear ]
  end.

Ltac is_closed b :=
  lazymatch b with true => idtac | false => idtac | negb ?c => is_closed c | _ ?x ?y => is_numeral x; is_numeral y end.

Ltac branch b yes no :=
  first [ is_closed b; lazymatch eval compute in b with true => change_no_check yes | false => change_no_check no end
        | match goal with
          | H : b = true |- _ => simple apply both_ways; [intros _|rewrite H; discriminate]
          | H : b = false |- _ => simple apply both_ways; [rewrite H; discriminate|intros _]
          end
        | simple apply both_ways; intro ].

Ltac unfolded call e :=
  eval cbv [evaluate each is_pure still_holds andb] in (evaluate call e).

(** Replaces the action by one that is the same by definition. Qed checks that. *)
Ltac becomes a := lazymatch goal with |- Runs _ ?s ?Q => change_no_check (Runs a s Q) end.

Ltac step :=
  lazymatch goal with
  | |- if ?b then ?yes else ?no => branch b yes no
  | |- @Runs ?A ?a ?s ?Q =>
    lazymatch a with
    | bind ?first ?then_ => refine (runs_bind first then_ s Q _); cbv beta
    | need (index_of _ _ _) => simple apply runs_index_of; [fits|linear|intros ?place ? ?]; cbv beta
    | need (extreme _ _) => fail
    | need ?result =>
      let x := open_constr:(_ : A) in let x := lazymatch x with ?x => x end in
      let H := fresh in assert (H : result = Some x) by needed;
      lazymatch type of H with _ = Some ?x =>
        let x := match x with
                 | int (?f ?m ?n) => let _ := match goal with _ => is_numeral m; is_numeral n end in
                                     let v := eval compute in (f m n) in constr:(int v)
                 | _ => x
                 end in
        refine (runs_need result x s Q H _); clear H; cbv beta iota
      end
    | read ?x =>
      lazymatch on_variables (entry x s) with Some (Some ?v) =>
        refine (runs_read x v s Q eq_refl _ _);
        [first [simple apply int_defined|simple apply real_defined|simple eapply holds_defined;
          eassumption|discriminate]
        |cbv beta]
      end
    | items _ => simple eapply runs_items; [contents|cbv beta]
    | change _ _ =>
      simple eapply runs_change; [in_heap| |cbv beta];
      [lazymatch goal with
       | |- set_item _ _ _ = _ => cbv [set_item hd tl map Z.to_nat Pos.to_nat Pos.iter_op Nat.add]
       | |- _ => cbv beta
       end; reflexivity|]
    | (if ?b then ?yes else ?no) => refine (runs_if b yes no s Q _)
    | holds ?call ?e => let e := unfolded call e in becomes (v <- e; need (truth v))
    | and_then ?first ?then_ => becomes (result <- first; match result with None => then_ | _ => give result end)
    | loop (S ?more) ?test ?body =>
      becomes (yes <- test; if yes then and_then body (loop more test body) else give None)
    | execute ?turns ?call ?code =>
      lazymatch code with
      | Skip => becomes (give (@None value))
      | Then ?first ?then_ => becomes (and_then (execute turns call first) (execute turns call then_))
      | Do ?e => let e := unfolded call e in becomes (_ <- e; give (@None value))
      | Var ?x => becomes (_ <- declare x; give (@None value))
      | Return ?e => let e := unfolded call e in becomes (v <- e; give (Some v))
      end
    | call_helper ?turns ?code ?f ?arguments =>
      lazymatch eval compute in (lookup f (helpers code)) with Some ?helper =>
        refine (runs_call turns code f helper arguments s Q eq_refl eq_refl _)
      end
    | _ =>
      lazymatch a with write _ _ => idtac | declare _ => idtac | new_array _ => idtac end;
      lazymatch on_variables (a s) with Some (?x, ?after) => refine (runs_to a s x after Q eq_refl _); cbv beta end
    end
  end.

Ltac run := repeat step.

(** Goes into the [if] statement or the function at which [run] has stopped. *)
Ltac enter :=
  lazymatch goal with
  | |- Runs (execute ?turns ?call (If ?test ?body)) _ _ =>
    becomes (yes <- holds call test; if yes then execute turns call body else give None)
  | |- Runs (invoke ?turns ?call ?f ?arguments) _ _ =>
    let f := eval hnf in f in becomes (invoke turns call f arguments);
    simple eapply runs_invoke; [exact eq_refl|cbv [combine parameters map declared body app]; reflexivity|cbv [body]]
  end; run.

(** Drops each rounding that changes nothing. *)
Ltac unround := repeat match goal with |- context [rounded ?n] => rewrite (fits_exact n) by fits end.
