(* The files of a proof in parts. The theorem holds whatever is read here. *)

(* A name travels through the checker as the number that its bytes spell. *)
let number_of name =
  let is_letter = function 'A' .. 'Z' | 'a' .. 'z' | '0' .. '9' | '_' -> true | _ -> false in
  let length = String.length name in
  if length > 5 && length <= 205 && String.ends_with ~suffix:".json" name && is_letter name.[0]
     && String.for_all (fun c -> is_letter c || c = '.' || c = '-') name
  then Positive.of_integer (Z.of_bits name)
  else Fields.expected "a part's plain file name"

let name_of number =
  let bytes = Positive.to_integer number in
  String.sub (Z.to_bits bytes) 0 ((Z.numbits bytes + 7) / 8)

(* [read] is given each part once at most, and only from a regular file in the folder. *)
let reader folder read =
  let used = Hashtbl.create ~random:true 16 in
  fun name ->
    let refuse cause = raise (Json.Unreadable cause) in
    if Hashtbl.mem used name then refuse "it is used twice";
    Hashtbl.add used name ();
    let path = Filename.concat folder name in
    try
      let seen = Unix.lstat path in
      if seen.st_kind <> S_REG then refuse "it is a link, or else no regular file";
      let file = Unix.openfile path [ O_RDONLY; O_NONBLOCK ] 0 in
      let channel = Unix.in_channel_of_descr file in
      Fun.protect ~finally:(fun () -> close_in_noerr channel) @@ fun () ->
      let opened = Unix.fstat file in
      if (opened.st_dev, opened.st_ino) <> (seen.st_dev, seen.st_ino) then refuse "it has changed";
      read channel
    with
    | Unix.Unix_error (ENOENT, _, _) -> refuse "it is missing"
    | Unix.Unix_error (error, _, _) -> refuse (Unix.error_message error)
