(** * Where things are in core.js

    The only file that knows the order of the core's variables, functions and loops. It knows no name, so renaming
    changes nothing. The minifier gives several variables of the source one place, so several roles may share it. *)

From Gatherbot Require Export Setting Core.
Open Scope Z_scope.

Definition names_in f := (parameters f ++ map fst (declared (body f)))%list.
Definition local_names := Eval compute in names_in (main core).
Definition shared_names := Eval compute in map fst (declared (setup core)).

(** The source's variables whose values the proof must carry from one part to another. *)
Inductive role :=
| Xs | Ys | Cell2 | Target | Unsettled                                               (* gatherR2.ts *)
| Px | Py | Dx | Dy | Dot | Cross | Tower | Support | Towers | Others | Counter      (* sec.ts *)
| Farthest | OffsetX | OffsetY | Cx | Cy | Inside | Nx | Ny | OnCircle | Side | Den | HasRobot
| Centre | Central | Found | Candidate | U.                                          (* target.ts *)

Definition name_of := Eval compute in fun role =>
  let local i := nth i local_names EmptyString in
  let outer i := nth i shared_names EmptyString in
  match role with
  | Xs => local 0 | Ys => local 1 | Cell2 => local 3 | U => local 4 | Target => local 5
  | OffsetX | Den => local 6
  | OffsetY | HasRobot => local 7
  | Cx | Unsettled => local 8
  | Cy | Central => local 9
  | Inside | Found => local 10
  | Nx => local 11 | Ny => local 12
  | OnCircle | Candidate => local 13
  | Side => local 14 | Counter => local 15 | Farthest => local 16
  | Tower => local 17 | Support => local 18 | Towers => local 19 | Others => local 20
  | Px => outer 0 | Py => outer 1 | Dx => outer 2 | Dy => outer 3 | Dot => outer 4 | Cross => outer 5 | Centre =>
    outer 6
  end%nat.

(** The variables whose [var] is inside a loop, and so may not have run. *)
Definition is_late x := String.eqb x (name_of Others).

Definition helper i := nth i (map snd (helpers core)) (main core).
Definition gcd_function := Eval compute in helper 0.
Definition greatest_function := Eval compute in helper 1.
Definition least_function := Eval compute in helper 2.
Definition tied_function := Eval compute in helper 3.
Definition enclose_function := Eval compute in helper 4.

(** The loops and [if] statements of the main function, in the order of the text. *)
Fixpoint parts code :=
  match code with
  | Then a b => parts a ++ parts b
  | If _ body | While _ body | DoWhile body _ => code :: parts body
  | _ => []
  end%list.
Definition part i := nth i (parts (body (main core))) Skip.
Definition search_loop := Eval compute in part 1.
Definition farthest_loop := Eval compute in part 2.
Definition growing_loop := Eval compute in part 3.
Definition lap_loop := Eval compute in part 4.
Definition inside_loop := Eval compute in part 5.
Definition triangle_if := Eval compute in part 6.
Definition centre_if := Eval compute in part 8.
Definition centre_loop := Eval compute in part 9.
Definition off_centre_loop := Eval compute in part 10.

(** ** Saying what the variables hold *)

Definition knowledge := list (role * value).

Fixpoint known_value (known : knowledge) x :=
  match known with [] => None | (role, v) :: others =>
    if String.eqb x (name_of role) then Some v else known_value others x end.

(** The scope has exactly these names, and the known values. Every other variable holds anything. *)
Fixpoint Has known names (entries : scope) : Prop :=
  match names, entries with
  | [], [] => True
  | x :: names, (y, entry) :: entries =>
    if String.eqb x y then
      match known_value known x, entry with
      | Some v, Some actual => actual = v /\ Has known names entries
      | Some _, None => False
      | None, _ => if is_late x then Has known names entries else match entry with Some _ =>
        Has known names entries | None => False end
      end
    else False
  | _, _ => False
  end.

Fixpoint every_scope known names (good : scope -> Prop) : Prop :=
  match names with
  | [] => good []
  | x :: names =>
    let from entry := every_scope known names (fun entries => good ((x, entry) :: entries)) in
    match known_value known x with
    | Some v => from (Some v)
    | None => if is_late x then forall junk, from junk else forall junk, from (Some junk)
    end
  end.

Lemma open_scope known names : forall good, every_scope known names good -> forall entries, Has known names entries ->
  good entries.
Proof.
  induction names as [|x names IH]; intros good Hevery [|[y entry] entries]; try easy. cbn [Has every_scope] in *.
  destruct (String.eqb_spec x y) as [<-|]; [|easy]. destruct (known_value known x).
  - destruct entry; [|easy]. intros [-> Hhas]. exact (IH _ Hevery _ Hhas).
  - destruct (is_late x); [exact (IH _ (Hevery entry) _)|]. destruct entry as [v|]; [exact (IH _ (Hevery v) _)|easy].
Qed.

Section Known.
  Context {setting : Setting}.

  Definition always : knowledge := [(Xs, Argument xs); (Ys, Argument ys); (Cell2, int cell2); (Centre, int (-1))].

  Definition chord (p a : point) dot cross : knowledge :=
    [(Px, int (px p)); (Py, int (py p)); (Dx, int (px a - px p)); (Dy, int (py a - py p)); (Dot, int dot); (Cross,
      int cross)].

  Definition Shares known entries := Has (always ++ known)%list shared_names entries.
  Definition At known s := Has (always ++ known)%list local_names (locals s) /\ Shares known (shared s).
End Known.

Notation in_main code := (execute turns (call_helper turns core) code).
Notation called f arguments := (invoke turns no_call f arguments).

Ltac on_names term :=
  eval cbv [Shares Has every_scope known_value always chord app name_of is_late local_names shared_names
            locals shared String.eqb Ascii.eqb Bool.eqb] in term.

(** From [H : Has known names entries], writes [entries] out in the goal. *)
Ltac open_entries H :=
  unfold Shares in H;
  lazymatch type of H with Has ?known ?names ?entries =>
    revert entries H; refine (open_scope known names _ _);
    lazymatch goal with |- every_scope _ _ ?good =>
      let every := on_names (every_scope known names) in change_no_check (every good); cbv beta;
      repeat lazymatch goal with |- forall _ : value, _ => intros ?junk | |- forall _ : option value, _ =>
        intros ?junk end
    end
  end.

(** Takes apart a hypothesis about the state, and writes the state out in the goal. *)
Ltac open :=
  lazymatch goal with H : At _ ?s |- _ =>
    let L := fresh "L" in let S := fresh "S" in let HL := fresh in let HS := fresh in
    destruct s as [L S ?h ?n]; destruct H as [HL HS]; cbn [locals shared] in HL, HS;
    repeat match goal with H : Stored _ _ _ |- _ => unfold Stored in H; cbn [heap fresh] in H; destruct H end;
    open_entries HL; open_entries HS
  end.

(** Proves what a goal says of the state, and leaves the rest. *)
Ltac close :=
  lazymatch goal with
  | |- Next _ _ _ => split; [reflexivity|close]
  | |- exists _, _ => eexists; close
  | |- (exists _, _) /\ _ => split; close
  | |- At _ _ /\ _ => split; close
  | |- Stored _ _ _ /\ _ => split; close
  | |- At _ _ => split; close
  | |- Stored _ _ _ => split; cbn [heap fresh]; [linear|etransitivity; [in_heap|try reflexivity]]
  | |- Has _ _ _ => same_values
  | |- Shares _ _ => same_values
  | |- _ => idtac
  end
with same_values :=
  lazymatch goal with |- ?goal => let goal := on_names goal in change_no_check goal end;
  repeat simple apply conj; lazymatch goal with |- True => exact I | |- _ => try reflexivity end.


(** Drops what was known of an earlier heap. *)
Ltac forget_state := repeat match goal with H : ?h _ = map Some _ |- _ => clear H end.
